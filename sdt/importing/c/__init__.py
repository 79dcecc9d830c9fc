"""C to Python: `c_program.py` has the course of it."""
