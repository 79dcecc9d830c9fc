"""Scanners, parse tables, and what to do about a syntax error."""
