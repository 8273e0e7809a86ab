"""Statements as the models read them, and what is known of their words."""
