"""Functions on the torus: the grid, the equation, transforms, norms and invariants."""
