"""From the current code and weights to the figures in the docs."""
