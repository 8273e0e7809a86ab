"""Beyond the paper: statements are read into clauses, and the search follows subgoals."""
