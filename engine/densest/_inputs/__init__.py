"""The kinds of input, which are immutable arrays plus labels; their weights; and the bytes that they are read from."""
