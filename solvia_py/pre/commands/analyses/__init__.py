"""The analyses that a deck can ask for."""
