"""Weighs each edge by how much its ends' surroundings coincide."""
