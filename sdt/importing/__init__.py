"""Converts a Yacc grammar and its Lex scanner to a `.sdt` grammar."""
