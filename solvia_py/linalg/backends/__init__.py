"""One module per sparse direct solver, each with a class `Factor`."""
