"""Factorisations, the eigensolver and their accuracy checks. It knows no finite elements."""
