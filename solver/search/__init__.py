"""Find the optimum, and prove it."""
