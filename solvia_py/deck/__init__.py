"""Deck text to Commands, each value with its place."""
