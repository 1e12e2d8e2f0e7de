"""How an answer compares with what chance would give."""
