"""Importing this module registers every task: each package here keeps its own in `tasks.py`."""

from importlib import import_module
from pathlib import Path

for path in sorted(Path(__file__).parent.glob("*/tasks.py")):
    import_module(f"workers.{path.parent.name}.tasks")
