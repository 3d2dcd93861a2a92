"""A binary heap of whole numbers, with the least key on top. The caller keeps its size."""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.kernels import subroutine
from stackelberg_congestion._assignment.arrays import Indices


class Heap(NamedTuple):
    """The keys, and the entry that goes with each."""

    key: Floats
    entry: Indices


def new_heap(room: int) -> Heap:
    """Return a heap for up to so many entries."""
    return Heap(np.empty(room), np.empty(room, np.uint32))


@subroutine
def push(heap: Heap, size: int, key: float, entry: int) -> int:
    """Add an entry, and return the new size."""
    place = size
    while place > 0:
        parent = (place - 1) >> 1
        if heap.key[parent] <= key:
            break
        heap.key[place] = heap.key[parent]
        heap.entry[place] = heap.entry[parent]
        place = parent
    heap.key[place] = key
    heap.entry[place] = entry
    return size + 1


@subroutine
def pop(heap: Heap, size: int) -> int:
    """Remove the entry at position 0, and return the new size."""
    size -= 1
    key = heap.key[size]
    place = 0
    child = 1
    while child < size:
        child += heap.key[child + 1] < heap.key[child]  # At most the old last place, so valid.
        if key <= heap.key[child]:
            break
        heap.key[place] = heap.key[child]
        heap.entry[place] = heap.entry[child]
        place = child
        child = 2 * place + 1
    heap.key[place] = key
    heap.entry[place] = heap.entry[size]
    return size
