"""Handing one message to the mail server, and knowing as well as SMTP allows what became of it."""

import smtplib
from collections.abc import Callable
from contextlib import suppress
from email.utils import parseaddr
from enum import Enum, auto
from typing import NamedTuple

from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.smtp import EmailBackend
from django.core.mail.message import sanitize_address


class Result(Enum):
    SENT = auto()
    DEFERRED = auto()  # certainly not taken, and worth trying again
    UNREACHABLE = auto()  # the same, and no other message would fare better just now
    REFUSED = auto()
    UNKNOWN = auto()  # the server may have taken it without saying so


class Outcome(NamedTuple):
    result: Result
    detail: str = ""


def send(message: EmailMessage, *, before_handover: Callable[[], None] = lambda: None) -> Outcome:
    """Until `before_handover` is called, the message cannot have been delivered."""
    backend = get_connection()
    try:
        backend.open()
        if not isinstance(backend, EmailBackend):
            before_handover()
            backend.send_messages([message])
            return Outcome(Result.SENT)
        assert backend.connection is not None
        return _converse(backend.connection, message, before_handover)
    except OSError as error:
        return Outcome(Result.UNREACHABLE, f"The mail server could not be used: {_reason(error)}")
    finally:
        with suppress(OSError):
            backend.close()


def _converse(smtp: smtplib.SMTP, message: EmailMessage, before_handover: Callable[[], None]) -> Outcome:
    """Django's backend does this in one call, which hides whether a lost connection came before the data."""
    try:
        sender, recipient = (
            sanitize_address(parseaddr(address)[1], "utf-8") for address in (message.from_email, *message.to)
        )
        data = message.message().as_bytes(linesep="\r\n")
    except ValueError as error:
        return Outcome(Result.REFUSED, f"The address cannot be used: {error}")
    smtp.ehlo_or_helo_if_needed()
    try:
        code, reply = smtp.mail(sender, ["BODY=8BITMIME"] if smtp.has_extn("8bitmime") else [])
        if code == 250:
            code, reply = smtp.rcpt(recipient)
    except OSError as error:
        return Outcome(Result.DEFERRED, f"The connection was lost before sending: {_reason(error)}")
    if code in (250, 251):
        before_handover()
        try:
            code, reply = smtp.data(data)
        except smtplib.SMTPDataError as error:
            code, reply = error.smtp_code, str(error.smtp_error).encode()
        except OSError as error:
            return Outcome(Result.UNKNOWN, f"The connection was lost while sending: {_reason(error)}")
        if code == 250:
            return Outcome(Result.SENT)
        if not 400 <= code < 600:
            return Outcome(Result.UNKNOWN, "The mail server's answer could not be understood.")
    said = _printable(f"{code} {reply.decode(errors='replace')}")
    return Outcome(Result.REFUSED if code >= 500 else Result.DEFERRED, f"The mail server said: {said}")


def _reason(error: OSError) -> str:
    return _printable(error.strerror or str(error) or type(error).__name__)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text[:300])
