"""Marks submissions. Their code runs in a child process, and only text comes back from it."""
