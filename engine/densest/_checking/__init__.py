"""Checks that share no code with any solver: an answer's value, certificates and a saved result's claims."""
