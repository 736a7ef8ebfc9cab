"""What a cover covers, where it is wrong, and what an edit would cost."""
