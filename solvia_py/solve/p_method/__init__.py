"""The p-method: unknowns for the higher modes, the error estimate, and the storing of results."""
