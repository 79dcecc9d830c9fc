"""Register allocation, by colouring each routine's interference graph."""
