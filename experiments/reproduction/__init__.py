"""From the description of a table to the commands that make it."""
