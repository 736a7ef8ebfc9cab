"""Files, expressions and tables to model and back."""
