"""One scheme's run: the driver, its inner loop, and the choice of NumPy or Numba for that."""
