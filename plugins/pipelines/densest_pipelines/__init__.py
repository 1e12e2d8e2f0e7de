"""Pipelines: many steps, files and parameters in one run."""
