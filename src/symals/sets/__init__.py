"""Sets of input vectors on four backends. Only this layer knows `dd`."""
