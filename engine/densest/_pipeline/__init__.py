"""Pipelines: a file of steps becomes independent jobs, which run in parallel and are not repeated."""
