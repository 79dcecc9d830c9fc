"""The user's Python: laid out, checked, and with its references turned into variables."""
