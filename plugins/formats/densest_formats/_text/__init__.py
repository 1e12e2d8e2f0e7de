"""From bytes to text, and from text to its layout and its cells, without Arrow."""
