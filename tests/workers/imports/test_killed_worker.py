"""On real processes: progress is seen from outside, and a killed worker leaves nothing half done."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.support.waiting import wait_until

ROWS = 4_500


def test_an_import_finishes_unaided_after_its_worker_is_killed(product):
    token = product.add_user("admin@example.org", admin=True)
    settings = {"code": "big", "name": "Big", "timezone": "UTC", "country": "HK", "factor_sets": ["hk-2008"]}
    assert product.api("POST", "projects/", settings, token=token).status_code == 201
    content = "date,kind,item,quantity,unit\n" + "2026-03-10,fuel,diesel,10,L\n" * ROWS
    body = encode_multipart(
        BOUNDARY, {"file": SimpleUploadedFile("big.csv", content.encode()), "commit": "true"}
    )

    def get(route):
        return product.api("GET", f"projects/big/{route}", token=token).json()

    with product.connect_as_owner() as owner:
        # The import's last statement will wait here, with every entry written and none committed.
        owner.execute("SELECT pg_advisory_lock(1)")
        owner.execute(
            """CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS
                $$ BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END $$;
            CREATE TRIGGER hold BEFORE UPDATE ON ledger_import
                FOR EACH ROW WHEN (NEW.state = 'imported') EXECUTE FUNCTION hold()"""
        )
        headers = {"Authorization": f"Token {token}", "Content-Type": MULTIPART_CONTENT}
        assert (
            product.request("POST", "/api/v1/projects/big/imports/", body=body, headers=headers).status_code
            == 202
        )
        held = "SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
        wait_until(lambda: owner.execute(held).rowcount, what="the import's last statement")
        assert (get("imports/1/")["state"], get("totals/")["entries"]) == ("importing", 0)
        assert get("imports/1/")["percent"] > 0

        for child in product.process("worker").children():
            child.kill()

    wait_until(lambda: get("imports/1/")["state"] == "imported", what="the import")
    assert get("totals/")["entries"] == ROWS
    with product.connect_as_owner() as owner:
        assert owner.execute("SELECT attempts FROM ledger_import").fetchone() == (2,)
