"""Meshes and models from other programs."""
