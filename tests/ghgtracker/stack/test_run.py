"""./run, in a checkout whose pins are one tiny local wheel, so that real installs need no network."""

import hashlib
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from ghgtracker.stack.folder import CHECKOUT

WHEEL = {
    "kettle.py": "STATE = 'whole'",
    "kettle-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: kettle\nVersion: 1\n",
    "kettle-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "kettle-1.dist-info/RECORD": "",
}


@pytest.fixture
def checkout(tmp_path):
    checkout = tmp_path / "my checkout"
    (checkout / "ghgtracker/stack").mkdir(parents=True)
    for file in ("run", "ghgtracker/stack/bootstrap.py"):
        shutil.copy(CHECKOUT / file, checkout / file)
    (checkout / "manage.py").write_text(
        "import kettle, os, sys; print(kettle.STATE, os.getcwd(), sys.argv[1:])"
    )
    wheel = tmp_path / "kettle-1-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, text in WHEEL.items():
            archive.writestr(name, text)
    digest = hashlib.sha256(wheel.read_bytes()).hexdigest()
    (checkout / "requirements.txt").write_text(f"--no-index\n{wheel.as_uri()} --hash=sha256:{digest}\n")
    return checkout


def start(checkout):
    return subprocess.Popen(
        [checkout / "run", "calc", "my file.csv"],
        cwd=checkout.parent,
        env={**os.environ, "PYTHON": sys.executable, "GHGTRACKER_VENV": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_two_runs_after_an_interrupted_install_repair_it_once_and_keep_stdout_clean(checkout):
    packages = checkout / f".venv/lib/python3.{sys.version_info.minor}/site-packages"
    (packages / "kettle-1.dist-info").mkdir(parents=True)
    (packages / "kettle-1.dist-info/METADATA").write_text(WHEEL["kettle-1.dist-info/METADATA"])
    (packages / "kettle.py").write_text("STATE = 'half'")
    (checkout / ".venv/unfinished").touch()

    outputs = [run.communicate() for run in [start(checkout), start(checkout)]]

    expected = f"whole {checkout.parent} ['calc', 'my file.csv']\n"
    assert [out for out, _ in outputs] == [expected, expected], outputs
    assert sum("Installing" in err for _, err in outputs) == 1
    assert start(checkout).communicate() == (expected, "")


def test_a_folder_that_is_not_a_virtual_environment_is_left_alone(checkout):
    (checkout / ".venv").mkdir()
    (checkout / ".venv/notes.txt").write_text("mine")
    assert "is not a virtual environment" in start(checkout).communicate()[1]
    assert (checkout / ".venv/notes.txt").read_text() == "mine"
