"""What a program costs, for bids that must not import PuLP."""

BYTES_PER_EDGE = 3000
