import openpyxl
import pandas as pd
import pytest

from actuarial_course.life import Basis, Contract, Loadings, Tariff
from actuarial_course.mortality import load_table

TARIFF = Tariff(Contract.endowment(35, 25, 1000), Basis(load_table("AM92"), 0.04), Loadings(0.8, 0.05, 0.003))


def test_the_premium_and_reserve_can_be_checked_from_the_workbook_alone(tmp_path):
    sheets = pd.read_excel(
        TARIFF.to_excel(tmp_path / "endowment.xlsx"), sheet_name=None, index_col=0, engine="calamine"
    )
    c, premium = sheets["Commutation"], sheets["Premiums"].value["net_premium"]
    assert premium == pytest.approx(1000 * (c.M[35] - c.M[60] + c.D[60]) / (c.N[35] - c.N[60]))
    reserve = (1000 * (c.M[36] - c.M[60] + c.D[60]) - premium * (c.N[36] - c.N[60])) / c.D[36]
    assert sheets["Reserves"].loc[1, ["age", "net"]].tolist() == pytest.approx([36, reserve])
    assert sheets["Reserves"].drop(columns="age").to_numpy() == pytest.approx(TARIFF.reserves().to_numpy())
    assert sheets["Cash flows"].to_numpy() == pytest.approx(TARIFF.cash_flows().to_numpy())


def test_every_column_is_explained(tmp_path):
    sheets = pd.read_excel(TARIFF.to_excel(tmp_path / "endowment.xlsx"), sheet_name=None, engine="calamine")
    notes = sheets.pop("Notes")
    for name in sheets.keys() - {"Premiums"}:
        explained = ", ".join(notes.column[notes.sheet == name]).split(", ")
        assert {*sheets[name], "t", "age"} == {*explained, "t", "age"}


def test_a_name_stays_text(tmp_path):
    tariff = Tariff(Contract(35, death_benefits=1, for_life=True, name="=1+1"), TARIFF.basis)
    cell = openpyxl.load_workbook(tariff.to_excel(tmp_path / "named.xlsx"))["Premiums"]["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"must end in \.xlsx"):
        TARIFF.to_excel(tmp_path / "endowment.csv")
    assert not list(tmp_path.iterdir())
