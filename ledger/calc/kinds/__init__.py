"""The activity kinds. Each module here declares one, as `KIND`, and is found by being here."""

from importlib import import_module
from pkgutil import iter_modules

from ledger.calc.kind import Kind

_declared: list[Kind] = [import_module(f"{__name__}.{module.name}").KIND for module in iter_modules(__path__)]

KINDS = {kind.key: kind for kind in sorted(_declared, key=lambda kind: kind.order)}
