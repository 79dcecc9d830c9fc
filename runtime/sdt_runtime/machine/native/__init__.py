"""Long runs as WebAssembly.

Native code has only the paths that go well. Before anything else (a fault, a wait for input) it
stops, and the interpreter goes on in the same memory. So the two agree.
"""
