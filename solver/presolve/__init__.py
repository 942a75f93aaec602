"""Make a problem smaller, and bound it, before SCIP sees it."""
