"""Times `fea` beside CalculiX and OpenSees: `make bench`."""
