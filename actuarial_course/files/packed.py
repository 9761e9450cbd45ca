"""Splitting a long text file without making a Python string for every cell.

Most columns of a long file repeat a few values, and making their millions of strings takes most of the time. So the
cells are read as bytes of fixed width, equal cells are found by arithmetic, and each distinct value is decoded once.
"""

import io
from typing import Any

import numpy as np
import pandas as pd

_LONG = 2_000_000  # bytes
_SAMPLE = 3000  # rows from which the widths are judged
_WIDEST = 128
_MIX = np.uint64(0x9E3779B97F4A7C15)  # any large odd number


def read_strings(data: bytes, **options: Any) -> pd.DataFrame:
    """`pandas.read_csv` with every cell a string, for text from `decode`. A long column that repeats is categorical.

    >>> read_strings(b"007,a\\n008,b\\n", header=None).to_numpy().tolist()
    [['007', 'a'], ['008', 'b']]
    """
    if len(data) > _LONG:
        top = pd.read_csv(io.BytesIO(data), dtype=object, nrows=_SAMPLE, **options)
        widths = {column: (max(map(len, map(str.encode, top[column].tolist()))) + 12) // 8 * 8 for column in top}
        if max(widths.values()) <= _WIDEST:
            cells = pd.read_csv(io.BytesIO(data), dtype={k: f"S{width}" for k, width in widths.items()}, **options)
            columns = {column: np.ascontiguousarray(cells[column]) for column in cells}
            if all(column.dtype.kind == "S" for column in columns.values()):
                # A cell that fills its width, such as a footnote, may have been cut: read that column the slow way.
                cut = [k for k, column in columns.items() if column.view(np.uint8)[widths[k] - 1 :: widths[k]].any()]
                strings = {k: _decoded(column, top[k]) for k, column in columns.items() if k not in cut}
                if cut:
                    strings |= dict(pd.read_csv(io.BytesIO(data), dtype=object, usecols=cut, **options).items())
                return pd.DataFrame({k: strings[k] for k in columns}, copy=False)
    return pd.read_csv(io.BytesIO(data), dtype=object, **options)


def _decoded(cells: np.ndarray, sample: pd.Series) -> pd.Series:
    if sample.nunique() < 0.99 * len(sample):
        words = cells.view(np.uint64).reshape(len(cells), -1)
        key = words[:, 0].copy()
        for word in words.T[1:]:
            key *= _MIX
            key ^= key >> np.uint64(29)
            key += word
        codes, keys = pd.factorize(key, size_hint=2**16)
        example = np.empty(len(keys), dtype=np.intp)
        example[codes] = np.arange(len(cells))
        if np.array_equal(words[example].take(codes, axis=0), words):  # no two values share a key
            values = pd.Index(_strings(cells[example]), dtype=object)
            return pd.Series(pd.Categorical.from_codes(codes, values, validate=False))
    return pd.Series(_strings(cells), dtype=object, copy=False)


def _strings(cells: np.ndarray) -> np.ndarray:
    letters = cells.view(np.uint8).reshape(len(cells), -1).copy()
    letters[:, -1] = ord("\r")  # the last byte is spare, and decoded text has no carriage returns
    return np.fromiter(letters.tobytes().translate(None, b"\0").decode().split("\r"), object, len(cells))
