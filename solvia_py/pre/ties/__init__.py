"""Constraint equations that join unlike meshes, and nodes to edges and faces."""
