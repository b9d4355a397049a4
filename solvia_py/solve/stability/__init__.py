"""Stiffness that depends on the load: stress, pressure and one-way members."""
