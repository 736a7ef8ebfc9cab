"""The `symals` command."""
