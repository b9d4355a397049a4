"""The making of a model of p-elements."""
