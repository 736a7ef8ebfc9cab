"""Scaling studies on pytest-benchmark: the `symals_study` fixture, and the plots of its runs."""
