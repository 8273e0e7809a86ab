"""Generated problems with gold proofs. Used to train and to measure, never at inference."""
