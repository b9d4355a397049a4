"""Supports, constraints and ties."""
