"""The slips that people make in programs, and how often the repair is the one they meant."""
