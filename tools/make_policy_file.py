"""Write data/policy_file.csv, the simulated and deliberately untidy policy file of lesson 15.

The truth behind it: mortality is 80% of SIM91, and 40% and 70% of that in the first two policy years. Lapses are 9%,
7% and 5% in the first three years, and then 3%. Endowments run for 20 years and term insurances for 15.
Run from the root of a clone: python tools/make_policy_file.py
"""

import numpy as np
import pandas as pd

from actuarial_course._bundle import DATA
from actuarial_course.experience import simulate_census
from actuarial_course.mortality import SelectTable, load_table

POLICIES, SEED = 10_000, 1
SOLD, AGES = ("2005-01-01", "2024-12-31"), (45, 64)
CAUSES = {"death": ["Decesso", "DECESSO", "Morte"], "lapse": ["Storno", "storno "], "maturity": ["Scadenza"]}
TITLE = ["Archivio polizze al 31/12/2024", "SIMULATED DATA: no real person or company"]


def census() -> pd.DataFrame:
    ultimate = load_table("SIM91").scaled(0.8)
    ages = np.arange(AGES[0], AGES[1] + 1)
    truth = SelectTable.from_qx(ultimate.q(ages[:, None] + [0, 1]) * [0.4, 0.7], ultimate, first_age=AGES[0])
    endowment = np.arange(POLICIES) % 5 < 3
    term = np.where(endowment, 20, 15)
    lapse = [0.09, 0.07, 0.05, 0.03]
    policies = simulate_census(truth, POLICIES, *SOLD, seed=SEED, issue_ages=AGES, lapse=lapse, term=term)
    benefit = np.where(endowment, policies["benefit"] // 2, policies["benefit"])
    policies = policies.assign(contract=np.where(endowment, "Mista", "TCM"), term=term, benefit=benefit)
    return policies.sort_values(["issue_date", "id"], ignore_index=True)


def as_saved(policies: pd.DataFrame) -> pd.DataFrame:
    """Italian headers, dates and amounts, and several spellings of each cause."""
    causes = [
        "" if pd.isna(cause) else CAUSES[cause][k % len(CAUSES[cause])]
        for k, cause in enumerate(policies["exit_cause"])
    ]
    dates = {name: policies[f"{name}_date"].dt.strftime("%d/%m/%Y").fillna("") for name in ("birth", "issue", "exit")}
    return pd.DataFrame(
        {
            "N. polizza": [f"{k:05}" for k in range(1, len(policies) + 1)],
            "Tariffa": policies["contract"],
            "Data di nascita": dates["birth"],
            "Decorrenza": dates["issue"],
            "Durata": policies["term"],
            "Capitale (€)": [f"{amount:,}.00".translate(str.maketrans(",.", ".,")) for amount in policies["benefit"]],
            "Data uscita": dates["exit"],
            "Causa": causes,
        }
    )


def with_faults(file: pd.DataFrame) -> pd.DataFrame:
    """Five slips of the kinds that clerks make."""
    deaths, lapses = file.index[file["Causa"] == "Decesso"], file.index[file["Causa"] == "Storno"]
    staying = file.index[file["Causa"] == ""]
    file.loc[deaths[[20, 90]], "Data uscita"] = ""
    file.loc[lapses[700], ["Decorrenza", "Data uscita"]] = file.loc[lapses[700], ["Data uscita", "Decorrenza"]].tolist()
    file.loc[staying[1500], "Data di nascita"] = "31/04" + file.loc[staying[1500], "Data di nascita"][5:]
    file.loc[staying[3000], "Data di nascita"] = file.loc[staying[3000], "Data di nascita"][:6] + "2068"
    return file


if __name__ == "__main__":
    rows = with_faults(as_saved(census())).to_csv(sep=";", index=False, lineterminator="\n")
    (DATA / "policy_file.csv").write_text("\n".join([*TITLE, "", rows]), encoding="utf-8-sig", newline="\n")
