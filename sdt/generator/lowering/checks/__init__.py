"""Warns of a grammar that builds, but can hardly mean what it says."""
