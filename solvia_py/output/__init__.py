"""Tables, their three renderers, and the files that a deck may write."""
