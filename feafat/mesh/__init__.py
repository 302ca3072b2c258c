"""The solid mesh that every reader returns, and its geometry."""
