"""Stage 1: from a grammar's text to the grammar as it was written."""
