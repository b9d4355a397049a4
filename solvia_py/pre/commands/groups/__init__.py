"""Element groups: what all share, and one module a family."""
