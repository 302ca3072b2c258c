"""feafat beside its peers. Run `python -m benchmarks`."""
