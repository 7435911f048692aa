"""What the pages' forms share."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, QueryDict

from ledger.calc.months import month_key, read_month
from ledger.calc.numbers import plain, read_number
from ledger.calc.problems import InputError


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def posted(request: HttpRequest) -> QueryDict | None:
    """A form's data: None until it is sent, even if it is sent empty."""
    return request.POST if request.method == "POST" else None


@contextmanager
def problems_on(form: forms.BaseForm) -> Iterator[None]:
    """Show a refusal from inside the block beside the fields that it names."""
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            _add(form, problem.field, problem.message)
    except ValidationError as error:
        for field, messages in error.update_error_dict({}).items():
            for message in ValidationError(messages):
                _add(form, field, str(message))


def _add(form: forms.BaseForm, field: str, message: str) -> None:
    is_shown = field in form.fields and not form[field].is_hidden
    form.add_error(field if is_shown else None, message)


class DayInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class NumberInput(forms.TextInput):
    """Text with a number pad, because a browser's own number field silently drops a decimal comma."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"inputmode": "decimal", "autocomplete": "off", **(attrs or {})})

    def format_value(self, value: Any) -> str | None:
        return plain(value) if isinstance(value, Decimal) else super().format_value(value)


class NumberField(forms.DecimalField):
    """Reads a number as entries do: 9,99 is 9.99, and a lone 1,250 is a question."""

    widget = NumberInput

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        try:
            return read_number(text)[0] if text else None
        except ValueError as error:
            raise ValidationError(str(error)) from None


class MonthField(forms.Field):
    widget = forms.TextInput({"type": "month", "placeholder": "2026-03"})

    def prepare_value(self, value: Any) -> Any:
        return month_key(value) if isinstance(value, date) else value

    def to_python(self, value: Any) -> date | None:
        try:
            return read_month(value.strip()) if value else None
        except ValueError as error:
            raise ValidationError(str(error)) from None
