"""Methods that solve g(x) = 0, where g is f′ or f itself."""
