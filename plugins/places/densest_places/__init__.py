"""Where an answer is, with the nearest town."""
