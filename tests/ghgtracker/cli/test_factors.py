"""Next year's edition, from its file to a restated ledger, on real processes."""

from tests.support.ledgers import fill
from tests.support.waiting import wait_until

EDITION = "set,item,year,per,co2e\nus-epa,diesel,2026,us_gal,11\n"


def test_a_running_service_takes_up_a_loaded_edition_and_a_worker_restates_to_it(product, tmp_path):
    token = product.add_user("admin@example.org", admin=True)

    def api(method, route, data=None):
        return product.api(method, f"projects/{route}", data, token=token).json()

    api("POST", "", {"code": "depot", "name": "Depot", "country": "US", "timezone": "America/Chicago"})
    assert api("POST", "depot/entries/", fill(100, unit="us_gal"))["co2e_kg"] == "1048.738"
    (tmp_path / "2026.csv").write_text(EDITION)
    (tmp_path / "wrong.csv").write_text("date,quantity\n2026-03-01,4\n")

    wrong = product.run("factors", "load", tmp_path / "wrong.csv")
    loaded = product.run("factors", "load", tmp_path / "2026.csv")

    assert (wrong.returncode, "Nothing was loaded" in wrong.stderr) == (1, True)
    assert loaded.stdout.index("10.48738 (2025) -> 11 (2026)") < loaded.stdout.index("Loaded us-epa")
    assert api("POST", "depot/entries/", fill(100, unit="us_gal"))["co2e_kg"] == "1100"

    job = api("POST", "depot/restatements/", {})
    assert job["preview"]["change_kg"] == "51.262"
    api("POST", f"depot/restatements/{job['id']}/apply/", {"reason": "The 2026 edition"})
    wait_until(lambda: api("GET", f"depot/restatements/{job['id']}/")["state"] == "applied", what="a worker")

    assert api("GET", "depot/totals/")["total_kg"] == "2200"
    assert api("GET", "depot/totals/?as_of=2")["total_kg"] == "2148.738"
