"""Methods for several variables that use only values of f."""
