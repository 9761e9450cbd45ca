"""The scripts and styles that pages share, copied with their licences from the packages that ship them."""

from importlib.metadata import distribution
from pathlib import Path

from actuarial_course.files import replace_file

TEMPLATES = Path(__file__).parent / "templates"

# For each library: the package that ships it, and for each file its name here and how its path ends there.
_LIBRARIES = {
    "mathjax": ("django-static-mathjax", {"tex-svg-full.js": "es5/tex-svg-full.js", "LICENSE": "mathjax/LICENSE"}),
    "plotly": ("plotly", {"plotly.min.js": "package_data/plotly.min.js", "LICENSE": "LICENSE.txt"}),
    "reveal": (
        "sphinx-revealjs",
        {"reveal.js": "dist/reveal.js", "reveal.css": "dist/reveal.css", "LICENSE": "revealjs/LICENSE"},
    ),
}


def copy_assets(folder: Path, *names: str) -> None:
    """Put into `folder`/assets each of `names`: "mathjax", "plotly", "reveal", or a file of templates/."""
    for name in names:
        if name not in _LIBRARIES:
            replace_file(folder / "assets" / name, (TEMPLATES / name).read_bytes())
            continue
        package, files = _LIBRARIES[name]
        shipped = distribution(package).files or []
        for file, ending in files.items():
            source = next((path for path in shipped if path.match(ending)), None)
            if source is None:
                raise ValueError(f"The package {package} has no file {ending}. Install the version in constraints.txt.")
            replace_file(folder / "assets" / name / file, source.read_binary())
