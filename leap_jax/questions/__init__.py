"""The questions beyond one goal: derive, ask, conflicts, missing and review."""
