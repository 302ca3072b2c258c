"""A whole analysis: the stages, joined."""
