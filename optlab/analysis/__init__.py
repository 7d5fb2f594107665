"""Tools around the methods: the classical method, rates, differences, test problems, SciPy."""
