"""Generated lessons in free English: formulas, their wordings, and labels from their logic."""
