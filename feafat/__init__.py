"""Finite-element fatigue: where a part cracks, when, and how far to trust that."""
