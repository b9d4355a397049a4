"""Listings at nodes and in elements, of the whole, and of combined cases."""
