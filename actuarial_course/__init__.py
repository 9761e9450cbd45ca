"""A course in life and health actuarial mathematics, and the package that its lessons use.

The mathematics is in `mortality`, `experience`, `life`, `health` and `profit`. Import from those.
"""

from actuarial_course._bundle import data_path

__all__ = ["data_path"]
__version__ = "0.1.0"
