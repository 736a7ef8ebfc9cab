"""Lower bounds on the cost of a cover, from integer programs."""
