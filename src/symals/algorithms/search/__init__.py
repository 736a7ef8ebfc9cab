"""The default search. `stages` is its top, and `effort` says how much each stage does."""
