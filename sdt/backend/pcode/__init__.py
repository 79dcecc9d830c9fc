"""Between three-address code and P-code."""
