"""Set up the course in .venv, then use it. Needs nothing but Python 3.11 or later.

python launch.py            open JupyterLab on a copy of the lessons, in workspace/
python launch.py test       run the tests
python launch.py ARGS       run `actuarial-course ARGS`, such as: python launch.py --help
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Install the course, unless these very requirements were installed here before."""
    lists = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(lists + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing the course in {VENV}. The first time takes a few minutes.", flush=True)
    has_pip = PYTHON.exists() and PYTHON.with_stem("pip").exists()
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", VENV]):
        sys.exit("Could not make a virtual environment. On Debian or Ubuntu, install the package python3-venv.")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--constraint", "constraints.txt", "--editable", f".{extras}"], cwd=ROOT):
        sys.exit("The installation failed: see pip's message above. Check the network, then run this again.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by whichever Python the user has)
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    install("[test]" if testing else "")
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the program below to handle
    if testing:
        return subprocess.call([PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:]], cwd=ROOT)
    return subprocess.call([PYTHON, "-m", "actuarial_course", *(arguments or ["start", str(ROOT / "workspace")])])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
