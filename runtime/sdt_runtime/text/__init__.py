"""Source text: reading files, places in them, and diagnostics about those places."""
