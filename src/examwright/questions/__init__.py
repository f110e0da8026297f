"""Templates: their model, checks, randomiser, solver and tolerances."""
