"""Explains a grammar's conflicts in its own terms."""
