import json
import subprocess
import sys
import sysconfig
import venv
import zipfile

import pytest

from tests.support.ledgers import ROOT, case_path
from tests.support.stack import Product
from tests.support.waiting import wait_until

PACKAGES = ("ghgtracker", "ledger", "projects", "workers")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT], check=True
    )
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_template_static_file_and_factor(wheel):
    files = (path for package in PACKAGES for path in (ROOT / package).rglob("*.*") if path.suffix != ".pyc")
    with zipfile.ZipFile(wheel) as archive:
        assert {str(path.relative_to(ROOT)) for path in files} - set(archive.namelist()) == set()


def test_installed_outside_the_checkout_it_starts_serves_and_makes_a_pdf(wheel, tmp_path, monkeypatch):
    venv.create(tmp_path / "venv")
    (packages,) = (tmp_path / "venv/lib").glob("*/site-packages")
    # The dependencies are lent by this environment, which saves downloading them again.
    (packages / "lent.pth").write_text(sysconfig.get_path("purelib"))
    monkeypatch.chdir(tmp_path)
    install = [
        tmp_path / "venv/bin/python",
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--quiet",
        wheel,
    ]
    subprocess.run(install, check=True)

    with Product(tmp_path / "data", program=[tmp_path / "venv/bin/ghgtracker"]) as product:
        token = product.add_user("admin@example.org", admin=True)
        product.api("POST", "projects/", {"code": "a", "name": "A", "country": "US"}, token=token)
        product.api("POST", "projects/a/reports/", {"month": "2026-03"}, token=token)
        for path in ("/login/", "/static/ghgtracker/parts.css", "/service-worker.js", "/api/v1/docs/"):
            assert product.request("GET", path).status_code == 200, path
        pdf = "projects/a/reports/2026-03/pdf/"
        wait_until(lambda: product.api("GET", pdf, token=token).content.startswith(b"%PDF"), what="a PDF")
        assert str(ROOT) not in product.process("worker").environ().get("PYTHONPATH", "")
        calculated = product.run("calc", case_path("abatement.csv"), "--factors", "rcp", "--json")
        assert json.loads(calculated.stdout)["entries"] == 43
