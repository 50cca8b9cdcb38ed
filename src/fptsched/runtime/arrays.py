"""The kinds of array that kernels take. The build reads these names, so each shape has its own."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]  # in an interpreted kernel, Python integers in an object array
Index: TypeAlias = NDArray[np.int32]  # positions and other small numbers, the same in both kinds of kernel
Floats: TypeAlias = NDArray[np.float64]
Bytes: TypeAlias = NDArray[np.uint8]
Mask: TypeAlias = NDArray[np.bool_]  # for the Python around kernels only
Ints2: TypeAlias = Ints  # the same in two dimensions
Index2: TypeAlias = Index
Floats2: TypeAlias = Floats
Bytes2: TypeAlias = Bytes
_Number = TypeVar("_Number", bound=np.generic)

SAFE = 1 << 60  # magnitudes below this can be added a few times in int64


def row(table: NDArray[_Number], index: int) -> NDArray[_Number]:
    return table[index]
