"""Names for the types that the package passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
# A number, a formula or a comparison, or an array or a nested list of them. NumPy's broadcasting
# decides which of these a function returns.
Operand: TypeAlias = Any
