"""Linear elastic fracture mechanics of cracks in planes and axisymmetric bodies."""
