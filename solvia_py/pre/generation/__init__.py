"""Structured meshes: a lattice of points between four or eight corners, cut into cells."""
