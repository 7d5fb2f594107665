"""Methods that jump to the vertex of a parabola."""
