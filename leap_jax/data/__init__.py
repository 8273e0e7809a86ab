"""Readers, public data sets and generated data."""
