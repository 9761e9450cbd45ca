"""The tables that come with the course, by name or by their number in the Society of Actuaries' collection."""

import difflib
from functools import cache
from os import PathLike
from typing import Literal, overload

import numpy as np
import pandas as pd

from actuarial_course._bundle import data_path
from actuarial_course.mortality.laws import HeligmanPollard, Makeham
from actuarial_course.mortality.life_table import LifeTable
from actuarial_course.mortality.select_table import SelectTable, Table

_SOA_NUMBERS = {
    "SIM71": 2524, "SIF71": 2525, "SIF81": 646, "SIM91": 2526, "SIF91": 2527,
    "RG48M": 2702, "RG48F": 2703, "IPS55M": 2704, "IPS55F": 2705, "AM92": 2360,
}  # fmt: skip
_NAMES = sorted([*_SOA_NUMBERS, "SIM81", "SULT", "HP"])

_Aggregate = Literal[
    "SIM71", "SIF71", "SIM81", "SIF81", "SIM91", "SIF91", "RG48M", "RG48F", "IPS55M", "IPS55F", "SULT", "HP"
]


@overload
def load_table(source: _Aggregate) -> LifeTable: ...
@overload
def load_table(source: Literal["AM92"]) -> SelectTable: ...
@overload
def load_table(source: str | int | PathLike[str]) -> Table: ...
def load_table(source: str | int | PathLike[str]) -> Table:
    """A table by its name or its SOA number.

    >>> load_table("SIM81").l(40)
    95224.0
    """
    name = str(source).strip().upper()
    if name.isdecimal():
        return _soa(int(name), "")
    if name not in _NAMES:
        near = difflib.get_close_matches(name, _NAMES)
        raise ValueError(f"There is no table called {source!r}. Did you mean {' or '.join(near or _NAMES)}?")
    return _named(name)


@cache
def _named(name: str) -> Table:
    if name == "SIM81":
        return LifeTable.from_lx(pd.read_csv(data_path("italy_1981_male.csv"))["l"], name=name)
    if name == "SULT":
        return Makeham(A=0.00022, B=2.7e-6, c=1.124).table(20, 130, name=name)
    if name == "HP":
        law = HeligmanPollard(A=0.00054, B=0.017, C=0.101, D=0.00013, E=10.72, F=18.67, G=1.464e-5, H=1.11)
        return law.table(0, 110, name=name)
    return _soa(_SOA_NUMBERS[name], name)


def _soa(number: int, name: str) -> Table:
    from pymort import MortXML

    *select, last = (part.Values["vals"] for part in MortXML.from_id(number).Tables)
    if not select:
        return LifeTable.from_qx(last.to_numpy(), last.index[0], name=name)
    rates = select[0].unstack()
    by_entry = np.column_stack([rates[d].shift(1 - d) for d in rates.columns])
    ultimate = LifeTable.from_qx(last.to_numpy(), last.index[0], name=f"{name} ultimate")
    return SelectTable.from_qx(by_entry, ultimate, rates.index[0], name=name)
