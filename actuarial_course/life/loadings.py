"""The allowance for expenses in a gross premium G.

Acquisition costs α · G once, at issue. Collection costs β · G with each premium. Administration costs γ per unit of
sum insured at the start of every year in force, whether or not a premium is still due.
"""

from dataclasses import dataclass

from actuarial_course import _checks as check


@dataclass(frozen=True, repr=False)
class Loadings:
    """α, as a fraction of the first gross premium; β, of each gross premium; and γ, of the sum insured each year.

    >>> Loadings(acquisition=0.80, collection=0.05, administration=0.003)
    Loadings: acquisition 80% of the first premium, collection 5% of each, administration 0.3% of the sum insured a year
    """

    acquisition: float = 0.0
    collection: float = 0.0
    administration: float = 0.0

    def __post_init__(self) -> None:
        # Commission can exceed a whole year's premium; nothing else can exceed what it is charged on.
        for name, highest in (("acquisition", 3), ("collection", 1), ("administration", 1)):
            rate = check.real(getattr(self, name), name, 0, highest, " (a fraction, not percent or per mille)")
            object.__setattr__(self, name, check.single(rate, name))

    def __repr__(self) -> str:
        return (
            f"Loadings: acquisition {self.acquisition * 100:g}% of the first premium, "
            f"collection {self.collection * 100:g}% of each, "
            f"administration {self.administration * 100:g}% of the sum insured a year"
        )
