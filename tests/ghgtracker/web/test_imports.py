import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ledger.files import limits
from ledger.models import Import
from tests.support.files import as_xlsx

LIST = "/projects/tower/imports/"


@pytest.fixture
def send(client, manager):
    client.force_login(manager)
    return lambda content, name="log.csv": client.post(
        LIST, {"file": SimpleUploadedFile(name, content)}, follow=True
    )


def answer(client, page, **changes):
    """Send the form back as it shows, but for the changes, which are by label."""
    data = {field.name: changes.get(field.label, field.value()) for field in page.context["form"]}
    return client.post(
        page.request["PATH_INFO"], {name: value for name, value in data.items() if value}, follow=True
    )


def test_a_file_over_the_limit_is_refused_beside_the_field(send, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_BYTES", 10)
    assert "over the limit" in send(b"x" * 11).text
    assert not Import.objects.exists()


def test_a_files_text_is_shown_as_text(send):
    page = send(b"Date,<i>Who</i>,Product,Litres\n2026-03-13,x,<script>go()</script>,5", name="<b>.csv")
    assert "&lt;script&gt;" in page.text
    assert not any(tag in page.text for tag in ("<script>go", "<i>Who", "<b>.csv"))


def test_what_is_no_table_says_so_and_can_be_discarded(send, client):
    page = send(b"%PDF-1.7")
    assert "This is a PDF, not a table" in page.text
    assert "was discarded" in client.post(page.request["PATH_INFO"] + "discard/", follow=True).text


def test_only_what_the_person_changes_is_kept_and_it_lasts(send, client):
    page = send(b"Date,Product,Litres,Filled,Notes\n2026-03-13,Diesel,5,7,x")
    page = answer(client, page, Litres="", Filled="quantity", Notes="", Unit="L")
    page = answer(client, page, Zone="North")
    options = Import.objects.get().options
    assert (options["map"], options["ignore"]) == ({"quantity": ["Filled"]}, ["Litres", "Notes"])
    assert page.context["sample"][0].items() >= {"quantity": "7", "zone": "North"}.items()


def test_a_mapping_for_one_sheet_leaves_the_others_alone(send, client):
    fuel = [["Date", "Product", "Litres"], ["2026-03-13", "Diesel", 5]]
    power = [["Date", "Supply", "Drawn", "Unit"], ["2026-03-13", "grid", 9, "kWh"]]
    page = send(as_xlsx({"Fuel": fuel, "Power": power}))
    assert "Sheet “Power”" in page.text
    assert answer(client, page, Drawn="quantity").context["summary"]["added"] == 2
