"""sdt: a Yacc-style generator of syntax-directed translators. Its interface is the command line."""

__version__ = "0.1.0"
