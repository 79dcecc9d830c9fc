"""The debugger, for every machine."""
