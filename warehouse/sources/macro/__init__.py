"""Finds a macro series among the cells of a sheet."""
