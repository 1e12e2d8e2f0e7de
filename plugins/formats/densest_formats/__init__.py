"""Readers and writers. `_formats.py` lists them all."""
