"""The models: their objective, their constraints, and the matrix that SCIP is given."""
