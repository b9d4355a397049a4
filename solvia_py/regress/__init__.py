"""Decks as regression tests."""
