"""Python objects as inputs: the graphs of other libraries, matrices, and lists of edges."""
