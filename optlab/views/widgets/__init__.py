"""The parts that the explorers are built from."""
