"""Machines whose variables have names rather than numbers."""
