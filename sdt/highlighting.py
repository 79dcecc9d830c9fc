"""Where an installed entry point for Pygments may still look for the lexer."""

from sdt.tools.highlighting import SdtLexer

__all__ = ["SdtLexer"]
