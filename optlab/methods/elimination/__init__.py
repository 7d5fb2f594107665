"""Methods that compare values of f and drop part of an interval."""
