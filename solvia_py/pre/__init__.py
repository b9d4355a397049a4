"""Commands to Model."""
