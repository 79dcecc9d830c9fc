"""The debugger, the explorer and the highlighter."""
