"""Old import paths, and what only older checkpoints and flagfiles need."""
