"""POST's commands, one module a topic. Every module here is found and loaded by the vocabulary."""
