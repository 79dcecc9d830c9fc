"""Stage 3: from the lowered grammar to the scanner's regex and the parser's LALR(1) states."""
