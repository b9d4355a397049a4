"""A finite element batch solver for keyword decks."""

__version__ = "0.1.0"
