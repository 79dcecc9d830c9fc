"""From one code to another. Three-address code is the middle of every way."""
