import numpy as np
import pytest

from actuarial_course.life import Basis, Contract, Loadings, Tariff
from actuarial_course.mortality import load_table


@pytest.fixture(scope="session")
def basis():
    return Basis(load_table("SIM71"), 0.04)


@pytest.fixture(scope="session")
def tariffs(basis, published):
    """The four contracts of the printed examples, each for a benefit of 1."""
    contracts = {
        "term": Contract.term_insurance(35, 25),
        "pure_endowment": Contract.pure_endowment(35, 25),
        "endowment": Contract.endowment(35, 25),
        "deferred_annuity": Contract.deferred_annuity(35, 25, 25, due=False),
    }
    return {
        row.contract: Tariff(
            contracts[row.contract], basis, Loadings(row.acquisition, row.collection, row.administration)
        )
        for row in published("tariffs").itertuples()
    }


@pytest.fixture(scope="session")
def sums():
    """200 unequal sums insured, with a long right tail."""
    return 10_000 / np.linspace(0.02, 1, 200) ** 0.6
