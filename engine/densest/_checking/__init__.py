"""Checks that share no algorithm with any solver: an answer's value, certificates and a saved result's claims."""
