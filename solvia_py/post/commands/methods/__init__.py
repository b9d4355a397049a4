"""Listings that belong to one analysis or method."""
