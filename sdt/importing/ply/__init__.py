"""Converts a PLY or sly program to a `.sdt` grammar, without running it."""
