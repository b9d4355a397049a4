"""Queries on a database. Each command returns Tables."""
