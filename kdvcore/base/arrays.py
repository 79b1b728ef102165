"""Names for the two kinds of array that pass through the package."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Values: TypeAlias = NDArray[np.float64]
"""Real numbers, usually a function's values on the grid."""

Modes: TypeAlias = NDArray[np.complex128]
"""Fourier coefficients in the layout of `numpy.fft.rfft`, or a multiplier of them."""
