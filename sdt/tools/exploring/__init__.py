"""Shows a translation happening: as a table, and as a page that replays it."""
