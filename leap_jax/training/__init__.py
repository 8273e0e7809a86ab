"""One training loop, the losses, and the stages that make a checkpoint."""
