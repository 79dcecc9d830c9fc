"""Long runs as WebAssembly.

Native code has only the fast path. Before anything else (a fault, input, output, a rare
instruction) it stops, and the interpreter goes on in the same memory. So the two agree.
"""
