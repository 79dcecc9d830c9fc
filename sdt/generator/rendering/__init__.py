"""Stage 4: from the tables and the actions to the text of a Python module."""
