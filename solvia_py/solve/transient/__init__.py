"""The parts of a time history: what drives it, its equations, and what is kept of it."""
