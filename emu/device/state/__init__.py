"""Saved states: the container, the fields and arrays in it, their checks, and the migration of older ones."""
