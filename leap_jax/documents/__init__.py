"""A user's files and text, turned into cited statements and problems."""
