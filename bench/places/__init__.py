"""C-Minus to a cross-reference, which needs the line and column of every name."""
