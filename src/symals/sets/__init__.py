"""Sets of input vectors on three backends. Only this layer knows `dd`."""
