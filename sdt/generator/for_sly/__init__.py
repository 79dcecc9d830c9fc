"""`sdt build --engine sly`: a grammar as a sly `Lexer` and `Parser`."""
