"""Entries and their postings as the API shows them."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from ghgtracker.api.fields import AmountField, MonthField
from ledger.calc.numbers import plain
from ledger.models import Action, Entry, Posting
from ledger.recording import Recorded
from ledger.standing import standing_postings

_WRITTEN = "The sum of the postings that this entry wrote. For a correction or a void, the difference."


def receipt(recorded: Recorded) -> dict[str, Any]:
    """What ReceiptSerializer describes. Building a serializer would cost more than pricing the entry."""
    entry = recorded.entry
    return {
        "position": entry.position,
        "id": entry.key,
        "created": recorded.created,
        "co2e_kg": plain(entry.co2e_kg),
        "warnings": _warnings(entry),
        "hash": entry.hash,
    }


def _warnings(entry: Entry) -> list[str]:
    return [note.message for note in entry.warnings]


class ReceiptSerializer(serializers.Serializer[Any]):
    position = serializers.IntegerField()
    id = serializers.CharField(allow_blank=True)
    created = serializers.BooleanField(help_text="False for a retry, which names the entry it first made.")
    co2e_kg = AmountField(help_text=_WRITTEN)
    warnings = serializers.ListField(child=serializers.CharField())
    hash = serializers.CharField()


class CitedFileSerializer(serializers.Serializer[Any]):
    sha256 = serializers.CharField()
    name = serializers.CharField()
    media_type = serializers.CharField()
    size = serializers.IntegerField()


class FactorUsedSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    value = AmountField(source="co2e", help_text="kg CO2e for each `unit`.")
    unit = serializers.CharField(source="factor.per")
    set = serializers.CharField(source="factor.set")
    item = serializers.CharField(source="factor.item")
    edition = serializers.CharField(source="factor.edition")
    year = serializers.IntegerField(source="factor.year", allow_null=True)
    row = serializers.CharField(source="factor.row")
    origin = serializers.CharField(source="factor.publisher")
    licence = serializers.CharField(source="factor.licence")
    gwp = serializers.CharField(help_text="The warming potentials behind `value`.")
    stand_in = serializers.BooleanField(help_text="The factor is of another year than the one wanted.")


class PostingSerializer(serializers.ModelSerializer[Posting]):
    month = MonthField()
    subject = serializers.IntegerField(
        source="subject_position", help_text="The position of the entry whose activity it accounts for."
    )
    quantity = AmountField(help_text="In the factor's unit.")
    factor = FactorUsedSerializer(source="rate")
    co2e_kg = AmountField()
    other_kg = serializers.SerializerMethodField(help_text="Each gas, and what stands beside the total.")

    class Meta:
        model = Posting
        fields = [
            *("position", "subject", "is_reversal", "month", "first_day", "last_day", "source", "scope"),
            *("category", "module", "zone", "quality", "working", "quantity", "factor", "co2e_kg"),
            "other_kg",
        ]

    def get_other_kg(self, posting: Posting) -> dict[str, str]:
        amounts = posting.as_line().amounts.items()
        return {name.removesuffix("_kg"): plain(kg) for name, kg in amounts if name not in self.fields}


class EntrySerializer(serializers.Serializer[Any]):
    position = serializers.IntegerField()
    id = serializers.CharField(source="key")
    action = serializers.ChoiceField(Action.values)
    origin = serializers.IntegerField(help_text="The position at which this activity was first logged.")
    supersedes = serializers.IntegerField(source="supersedes_position", allow_null=True)
    superseded_by = serializers.IntegerField(allow_null=True)
    reason = serializers.CharField()
    kind = serializers.CharField()
    date = serializers.DateField()
    item = serializers.CharField()
    zone = serializers.CharField()
    reference = serializers.CharField()
    typed = serializers.DictField(child=serializers.CharField(), help_text="The fields as they were sent.")
    resolved = serializers.DictField(
        child=serializers.CharField(),
        help_text="Those that were filled in or settled, which take precedence.",
    )
    co2e_kg = AmountField(help_text=_WRITTEN)
    standing_kg = AmountField(
        allow_null=True, help_text="What its activity counts for now, if it has posted."
    )
    warnings = serializers.SerializerMethodField()
    evidence = CitedFileSerializer(many=True)
    author = serializers.CharField(source="author_email")
    recorded_at = serializers.DateTimeField()
    batch = serializers.CharField()
    hash = serializers.CharField()

    def get_warnings(self, entry: Entry) -> list[str]:
        return _warnings(entry)


class EntryDetailSerializer(EntrySerializer):
    postings = serializers.SerializerMethodField(help_text="Those that it wrote, reversals included.")
    standing_postings = serializers.SerializerMethodField(help_text="Those that count for its activity now.")
    history = serializers.SerializerMethodField(help_text="Every entry about this activity, oldest first.")

    @extend_schema_field(PostingSerializer(many=True))
    def get_postings(self, entry: Entry) -> Any:
        return PostingSerializer(entry.postings.order_by("number"), many=True).data

    @extend_schema_field(PostingSerializer(many=True))
    def get_standing_postings(self, entry: Entry) -> Any:
        return PostingSerializer(standing_postings([entry])[entry.id], many=True).data

    @extend_schema_field(EntrySerializer(many=True))
    def get_history(self, entry: Entry) -> Any:
        return EntrySerializer(Entry.objects.about(entry).with_outcome().order_by("position"), many=True).data
