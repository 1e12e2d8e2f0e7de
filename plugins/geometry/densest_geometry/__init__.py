"""Disks and shapes."""
