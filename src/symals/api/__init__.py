"""The library's entry points: validate, call, certify, report."""
