"""The text of very many clauses, made with NumPy several times as fast as Python formats it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from eprime_dialects.sat import IntArray


def bulk_texts(chunks: Iterable[IntArray], variables: int) -> Iterator[str]:
    """For each chunk of clauses, which are ended by 0, its lines."""
    words = _words(variables)
    for chunk in chunks:
        padded = words.take(np.frombuffer(chunk, dtype=np.intc))
        yield padded.tobytes().translate(None, b"\0").decode("ascii")


def _words(variables: int) -> NDArray[np.void]:
    """The text of each literal, padded with zero bytes. Index -k counts from the end."""
    digits = len(str(variables))
    table = np.zeros((2 * variables + 1, digits + 2), dtype=np.uint8)
    numbers = np.arange(variables + 1, dtype=np.uint32)
    for place in range(digits):
        least = 10**place
        table[least : variables + 1, digits - place] = numbers[least:] // least % 10 + ord("0")
    table[:, -1] = ord(" ")
    table[variables + 1 :] = table[variables:0:-1]
    table[variables + 1 :, 0] = ord("-")
    table[0, -2:] = list(b"0\n")
    return table.view(f"V{digits + 2}").ravel()
