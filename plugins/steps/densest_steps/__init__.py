"""Pipeline steps that narrow an input."""
