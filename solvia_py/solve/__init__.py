"""Model to results: unknowns, assembly, loads, and one module per analysis."""
