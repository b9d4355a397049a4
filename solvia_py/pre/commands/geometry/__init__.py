"""Nodes, lines, patches, copies and imported meshes."""
