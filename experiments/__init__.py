"""Entry points for training, evaluating and measuring."""
