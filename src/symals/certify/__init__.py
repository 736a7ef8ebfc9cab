"""Whether a design meets the requirements, judged from it and the circuit alone."""
