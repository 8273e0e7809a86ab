"""Public data sets: where they are published, and how they become ours."""
