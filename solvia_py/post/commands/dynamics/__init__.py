"""Listings of motion in time, in frequency and under spectra."""
