"""How each element family's stored results are shown: one module a family, with `views`."""
