"""A result to a file, in each output format."""
