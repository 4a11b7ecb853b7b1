"""The delays that each run keeps of each node, as counts in bins that all runs share."""

from typing import Any

import numpy as np
import pandas as pd

# A decade's bins end at these hundredths of its start, as in tsch-delay-histogram.h.
_ENDS = np.concatenate([np.arange(100, 200, 2), np.arange(200, 500, 5), np.arange(500, 1000, 10)])


def bin_end_ms(number: Any) -> Any:
    """The longest delay that a bin holds."""
    decade, place = np.divmod(number, len(_ENDS))
    return _ENDS[place] * 10.0**decade / 100


def _decode(text: str) -> tuple[Any, Any]:
    """The numbers of the bins in use, and their counts."""
    first, *counts = text.split(" ")
    used = [(int(first) + place, int(count)) for place, count in enumerate(counts) if count]
    numbers, packets = np.array(used, dtype="int64").reshape(-1, 2).T
    return numbers, packets


def expand_bins(stored: pd.DataFrame) -> pd.DataFrame:
    """A row for each bin in use, in place of each stored row's text."""
    decoded = [_decode(text) for text in stored["bins"]]
    rows = stored.drop(columns="bins").loc[stored.index.repeat([len(n) for n, _ in decoded])]
    numbers, packets = (
        np.concatenate([np.zeros(0, "int64"), *(each[part] for each in decoded)]) for part in (0, 1)
    )
    return rows.assign(delay_ms=bin_end_ms(numbers), packets=packets).reset_index(drop=True)


def count_by_run(texts: list[str]) -> tuple[Any, Any]:
    """The bins' ends from just below the shortest delay on, and each text's counts in them."""
    decoded = [_decode(text) for text in texts]
    first = max(min(numbers[0] for numbers, _ in decoded) - 1, 0)
    last = max(numbers[-1] for numbers, _ in decoded)
    counts = np.zeros((len(texts), last - first + 1), "int64")
    for row, (numbers, packets) in zip(counts, decoded, strict=True):
        row[numbers - first] = packets
    return bin_end_ms(np.arange(first, last + 1)), counts
