"""Methods for several variables that use the gradient."""
