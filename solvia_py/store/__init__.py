"""The HDF5 database. docs/database.md gives its layout."""
