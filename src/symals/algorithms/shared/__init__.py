"""What the three families of algorithms have in common."""
