"""The parts of `check`, `check_table` and `record`."""
