"""Directed and two-sided density: Kannan and Vinay's problem, and FRAUDAR's discount."""
