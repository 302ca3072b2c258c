"""Readers for meshes, other solvers' stresses, and load signals."""
