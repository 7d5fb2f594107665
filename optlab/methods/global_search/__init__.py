"""Methods that look past the nearest minimum."""
