import datetime
import os

import numpy as np
import openpyxl
import pandas as pd
import pytest

from actuarial_course.files import write_csv, write_frame, write_xlsx

LIKE_FORMULAS = ["=1+1", "+1", "-1+2", "@SUM(A1)", " =A1", "{=A1}", "http://example.org"]


def test_text_stays_text_in_a_workbook(tmp_path):
    path = write_xlsx({"Marks": pd.DataFrame({"=name": [*LIKE_FORMULAS, "007"]})}, tmp_path / "out.xlsx")
    cells = [cell for (cell,) in openpyxl.load_workbook(path)["Marks"]]
    assert [cell.value for cell in cells] == ["=name", *LIKE_FORMULAS, "007"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_text_stays_text_in_a_csv_and_numbers_keep_every_digit(tmp_path):
    frame = pd.DataFrame({"=name": ["=1+1", "-1+2", "@x", "Zoë;=A1"], "value": [-1 / 3, 1e-20, np.nan, 2]})
    path = write_csv(frame, tmp_path / "new" / "out.csv")
    back = pd.read_csv(path, dtype=str)
    assert back["'=name"].tolist() == ["'=1+1", "'-1+2", "'@x", "Zoë;=A1"]
    np.testing.assert_array_equal(back["value"].astype(float), frame["value"])
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert '"Zoë;=A1"' in path.read_text(encoding="utf-8")


def test_a_workbook_is_tidy(tmp_path):
    frame = pd.DataFrame(
        {"reserve": [1_234_567.891, np.nan], "day": pd.to_datetime(["2020-02-29", None]), "paid": [True, False]}
    ).rename_axis("t")
    sheets = {"a/b": frame, "A:B": frame.iloc[:0]}
    book = openpyxl.load_workbook(write_xlsx(sheets, tmp_path / "out.xlsx", formats={"reserve": "#,##0.00"}))
    assert book.sheetnames == ["a b", "A B (2)"]
    sheet = book["a b"]
    assert list(sheet.values) == [
        ("t", "reserve", "day", "paid"),
        (0, 1_234_567.891, datetime.datetime(2020, 2, 29), True),
        (1, None, None, False),
    ]
    assert (sheet.freeze_panes, sheet["B2"].number_format) == ("B2", "#,##0.00")
    assert sheet.column_dimensions["B"].width > len("1,234,567.89")


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_failed_write_loses_nothing(tmp_path, monkeypatch, name):
    def locked(*paths):
        raise PermissionError(13, "Permission denied")

    (tmp_path / name).write_text("last year's")
    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(ValueError, match="open in another program"):
        write_frame(pd.DataFrame({"a": [1]}), tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "last year's")]


def test_an_unknown_ending(tmp_path):
    with pytest.raises(ValueError, match=r"\.csv or \.xlsx"):
        write_frame(pd.DataFrame({"a": [1]}), tmp_path / "out.xls")
