__version__ = "0.5.0"

EARLIER_RELEASES = ("0.4.0", "0.3.0", "0.2.0", "0.1.0")
"""Versions whose stored sweep points this one takes over."""
