"""Load cases and loads."""
