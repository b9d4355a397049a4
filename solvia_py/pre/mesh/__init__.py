"""Finding things in a mesh, and cutting it."""
