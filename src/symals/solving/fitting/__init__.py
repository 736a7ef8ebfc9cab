"""The search of `fit`, for the least error within a size. `fitter` is its top."""
