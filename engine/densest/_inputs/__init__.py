"""The input types: immutable arrays plus labels."""
