"""Netlists for the search to start from."""
