"""Rewrites the Python of the functions that become actions."""
