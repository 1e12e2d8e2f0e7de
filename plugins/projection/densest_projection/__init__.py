"""Joins the first ends of edges that share a second end."""
