"""Real rule text: our labels, kept as pointers, and the sources that they point into."""
