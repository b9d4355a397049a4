"""One module per sparse direct solver, each with `factorise(matrix)` and a class `Pattern`."""
