"""Netlists of lookup tables: the mapping of gates to them, and the stages of their search."""
