"""Commands that mean the same in a deck and in a script, and the state that they work on."""
