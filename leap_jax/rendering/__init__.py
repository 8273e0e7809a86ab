"""Proofs as text and as web pages."""
