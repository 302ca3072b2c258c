"""The deck: its keys, their checks, and reading it from TOML."""
