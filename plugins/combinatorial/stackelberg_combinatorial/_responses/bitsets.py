"""Sets of small whole numbers as the bits of 64-bit words, for kernels."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from stackelberg.kernels import subroutine

Bits = NDArray[np.uint64]
"""One set as a row of words, or several as the rows of a matrix."""

ONE = np.uint64(1)

_PAIRS = np.uint64(0x5555555555555555)
_NIBBLES = np.uint64(0x3333333333333333)
_BYTES = np.uint64(0x0F0F0F0F0F0F0F0F)
_BYTE_SUM = np.uint64(0x0101010101010101)


@subroutine
def words_for(size: int) -> int:
    """Return the words in a set of the numbers below `size`."""
    return max(1, (size + 63) // 64)


def bit_rows(sets: Sequence[Iterable[int]], size: int) -> Bits:
    """Return a matrix with one row for each set of numbers below `size`."""
    rows = np.zeros((len(sets), words_for(size)), np.uint64)
    for row, members in zip(rows, sets, strict=True):
        numbers = np.fromiter(members, np.int64)
        np.bitwise_or.at(row, numbers // 64, ONE << (numbers % 64).astype(np.uint64))
    return rows


@subroutine
def count_bits(word: np.uint64) -> int:
    """Count the bits of a word. The compiler turns this idiom into one instruction."""
    word = word - ((word >> ONE) & _PAIRS)
    word = (word & _NIBBLES) + ((word >> np.uint64(2)) & _NIBBLES)
    word = (word + (word >> np.uint64(4))) & _BYTES
    return np.int64((word * _BYTE_SUM) >> np.uint64(56))  # type: ignore[return-value]


@subroutine
def count_common(one: Bits, other: Bits) -> int:
    """Count the numbers that are in both of two sets."""
    count = 0
    for word in range(len(one)):
        count += count_bits(one[word] & other[word])
    return count


@subroutine
def lowest_bit(word: np.uint64) -> int:
    """Return the position of the lowest bit of a word that is not zero."""
    return count_bits(~word & (word - ONE))


@subroutine
def bit_of(number: int) -> np.uint64:
    """Return the bit that stands for a number within its word, which is word `number >> 6`."""
    return ONE << np.uint64(number & 63)
