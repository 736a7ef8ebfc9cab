"""Sweeps: many circuits at many budgets, on any executor."""
