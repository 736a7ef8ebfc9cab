"""The largest problems accepted, checked before anything is allocated."""

# CUDD recurses once for each variable on the C stack; this many fit in 8 MiB with room to spare.
MAX_INPUTS = 10_000
MAX_OUTPUTS = 10_000
MAX_CUBES = 1_000_000
MAX_GATES = 200_000
"""Of the source of a search for a netlist."""
MAX_WORDS = 1 << 20
MAX_FILE_BYTES = 256 << 20

# Default for covers that are derived from BDDs, where a small input can ask for 2**n cubes.
COLLAPSE_CUBES = 100_000
MAX_CYCLES = 20_000_000
"""Of a clocked module's trace."""
