"""Names for the array types in signatures."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Traces: TypeAlias = NDArray[np.floating[Any]]  # time runs along the last axis
Sparse: TypeAlias = Any  # a scipy.sparse array, which is not imported until it is needed
