"""Flax NNX networks, decoding and weight conversion. Nothing here knows of proofs."""
