"""How the search sees a clocked module: unrolled in time, with a mark for each register."""
