"""Other people's files, which lie beside the checkout and are never part of it."""

import pytest

from tests.support.ledgers import ROOT


def shared_file(name):
    if not (path := ROOT.parent / "shared/data" / name).exists():
        pytest.skip(f"{name} is not part of this repository, and is not beside it.")
    return path
