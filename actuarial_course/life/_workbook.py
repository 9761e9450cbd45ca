"""A tariff as a workbook, with all that is needed to check each of its numbers in a spreadsheet."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from actuarial_course.files import write_xlsx

if TYPE_CHECKING:
    from actuarial_course.life.tariff import Tariff


def save(tariff: "Tariff", path: str | PathLike[str]) -> Path:
    if Path(path).suffix.lower() != ".xlsx":
        raise ValueError(f"path is {str(path)!r}, but the name of a workbook must end in .xlsx.")
    age = tariff.contract.age
    reserves = tariff.reserves()
    reserves.insert(0, "age", age + reserves.index)
    sheets = {
        "Premiums": _summary(tariff),
        "Reserves": reserves,
        "Cash flows": tariff.cash_flows(),
        "Risk and savings": tariff.premium_split(),
        "Present values": tariff.present_values(),
        "Commutation": tariff.basis.commutation(age).loc[age:],
    }
    amount = "#,##0.00" if tariff.contract.benefit >= 100 else "0.000000"
    formats = {column: amount for sheet in sheets.values() for column in sheet}
    formats |= dict.fromkeys(["q", "pure_endowment", "premium_annuity"], "0.000000")
    formats |= dict.fromkeys("ldDNSCMR", "#,##0.00") | dict.fromkeys(["age", "value"], "General")
    return write_xlsx(sheets, path, formats=formats)


def _summary(tariff: "Tariff") -> pd.DataFrame:
    contract, basis, loadings = tariff.contract, tariff.basis, tariff.loadings
    rows = [
        ("contract", contract.name, ""),
        ("age", contract.age, "at issue"),
        ("term", tariff.term, "years to the end of the table" if contract.for_life else "years, with any deferral"),
        ("premium_term", contract.premium_term or tariff.term, "years"),
        ("benefit", contract.benefit, "the sum insured"),
        ("death_paid", contract.death_paid, "the cash flows show its value at the end of the year of death"),
        ("table", basis.table.name, ""),
        ("interest", basis.interest, "a year"),
        ("acquisition", loadings.acquisition, "of the first gross premium"),
        ("collection", loadings.collection, "of each gross premium"),
        ("administration", loadings.administration, "of the sum insured, at the start of each year"),
        ("single_premium", tariff.single_premium, "net"),
        ("net_premium", tariff.net_premium, "annual, in advance; reserves are struck just before it is paid"),
        ("gross_premium", tariff.gross_premium, "annual, in advance"),
    ]
    return pd.DataFrame(rows, columns=["item", "value", "note"])
