"""The small-model selector, deducer and verifier, and the jitted planning step."""
