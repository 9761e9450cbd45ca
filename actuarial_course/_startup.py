"""A quicker start for a kernel."""

import sys


def skip_slow_imports() -> None:
    """Spare this process the second that jsonschema spends on an optional grammar, which no notebook needs."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
