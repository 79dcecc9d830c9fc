"""From a grammar's text to a module. `pipeline.py` lists the stages."""
