"""Fewer unknowns, by condensation and by symmetry."""
