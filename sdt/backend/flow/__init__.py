"""Three-address code as routines, basic blocks and a flow graph, with liveness."""
