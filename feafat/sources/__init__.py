"""From a deck to a stress response: our solvers, imported results, or a material point."""
