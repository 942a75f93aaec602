"""The kinds of array that spatial work passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Shapes = NDArray[np.object_]  # of shapely's geometry
Heights = NDArray[np.float32]  # one for each pixel
