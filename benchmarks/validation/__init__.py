"""feafat against published fatigue tests. Run `python -m benchmarks.validation`."""
