"""The form in which the textbook models are written."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Program(NamedTuple):
    """A maximisation, whose first columns are the prices of `items`."""

    matrix: Any
    row_limits: tuple[Floats, Floats]
    column_limits: tuple[Floats, Floats]
    gains: Floats
    binary: Floats
    items: Sequence[str]
