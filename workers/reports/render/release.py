"""Telling whether this release would render a report just as the one that issued it did."""

import hashlib
from importlib.metadata import version
from pathlib import Path

_REPORTS = Path(__file__).parents[1]
_LEDGER = _REPORTS.parents[1] / "ledger"
_LIBRARIES = ("typst", "noto-cjk-sans-otc", "xlsxwriter")


def _fingerprint() -> str:
    sources = [
        *sorted(path for name in ("document", "render") for path in (_REPORTS / name).glob("*.py")),
        _REPORTS / "render/report.typ",
        _REPORTS / "figures/period.py",
        _REPORTS.parent / "charts.py",
        _LEDGER / "files/writing.py",
        # The names of scopes, sources, units and kinds.
        *sorted(_LEDGER.glob("calc/**/*.py")),
    ]
    parts = [*(path.read_text(encoding="utf-8") for path in sources), *map(version, _LIBRARIES)]
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


# Taken on import, so that it stays true of the running code when the files are upgraded beneath it.
RENDERER = _fingerprint()
