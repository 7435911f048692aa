"""Mail for an installation with no mail server: one .eml file for each message."""

import secrets
from collections.abc import Sequence

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone


class FolderBackend(BaseEmailBackend):
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder = settings.MAIL_FOLDER
        assert folder is not None
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for message in email_messages:
            # Written under another name first, so that a reader never sees half a message.
            draft = folder / f"{timezone.now():%Y%m%d-%H%M%S-%f}-{secrets.token_hex(4)}.part"
            draft.write_bytes(message.message().as_bytes(linesep="\r\n"))
            draft.rename(draft.with_suffix(".eml"))
        return len(email_messages)
