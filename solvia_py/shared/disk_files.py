"""What DISKFILE may name, in a deck and in a script."""

from solvia_py.deck.fields import Choice

DISK_FILE = Choice("FILE", "SOLVIA63.DAT", "SOLVIA's name for its file of nodal histories")
