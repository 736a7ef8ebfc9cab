"""Certificates for clocked modules. `certifier.py` is the top."""
