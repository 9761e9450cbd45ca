"""Rebuild data/rand_hie.csv from the RAND Health Insurance Experiment file that statsmodels ships (public domain).

    python tools/extract_rand_hie.py PATH/statsmodels/datasets/randhie/src/randhie.csv

Every person-year is kept. Ages are cut to whole years, and amounts are rounded to cents.
"""

import sys
from pathlib import Path

import pandas as pd


def extract(source: pd.DataFrame) -> pd.DataFrame:
    """Six of the source's 45 columns, under the course's names."""
    plan = source["coins"].map({0: "free", 25: "25%", 50: "50%", 95: "95%"}).where(source["idp"] == 0, "deductible")
    return pd.DataFrame(
        {
            "age": source["xage"].astype(int),
            "plan": plan,
            "exposure": source["time"].round(3),
            "admissions": source["totadm"],
            "hospital_expense": source["inpdol"].round(2),
            "expense": source["meddol"].round(2),
        }
    )


if __name__ == "__main__":
    target = Path(__file__).parents[1] / "data" / "rand_hie.csv"
    extract(pd.read_csv(sys.argv[1])).to_csv(target, index=False, float_format="%.10g", lineterminator="\n")
