"""Histories, modes, harmonic motion and spectra, as the commands need them."""
