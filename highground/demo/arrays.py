"""The kinds of array that the generator passes around. Points are rows of x and y, in metres."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Shapes = NDArray[np.object_]
Grid = NDArray[np.float32]
