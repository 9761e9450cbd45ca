from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def published():
    """Reads one of the printed tables in tests/figures, by its name without the extension."""
    return lambda name: pd.read_csv(Path(__file__).parent / "figures" / f"{name}.csv")
