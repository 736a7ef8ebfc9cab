"""From a checked request to a certified result: which search runs, and what is kept of it."""
