"""English spelling: inflection, and the plain form in which statements are compared."""
