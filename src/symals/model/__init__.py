"""Frozen, picklable values: cubes, covers, circuits, options and results."""
