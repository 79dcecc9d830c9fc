"""TINY to quadruples, with the same actions, by sdt and by its Python peers."""
