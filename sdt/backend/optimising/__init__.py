"""The optimiser. `passes.py` lists the passes in order."""
