"""The parts of a model while its deck is still being read."""
