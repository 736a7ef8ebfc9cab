"""The minimiser, the paper's algorithms and the default search, on any backend."""
