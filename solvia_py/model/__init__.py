"""The model IR: frozen records of NumPy arrays, with no I/O and no object per node or element."""
