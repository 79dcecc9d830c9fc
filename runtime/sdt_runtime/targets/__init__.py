"""Intermediate codes as data and as text, for the emitters, the machines and the converters."""
