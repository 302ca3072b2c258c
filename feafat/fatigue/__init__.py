"""Fatigue of a stress response. Arrays in, arrays out: no files, no finite elements."""
