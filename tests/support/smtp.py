"""A real SMTP server on loopback that keeps what it receives, and fails when told to.

with MailServer() as server:
    server.fail("temporary", times=2)
    server.fail("permanent", recipient="gone@example.org")
    message = server.wait_for(to="client@example.org")
"""

import asyncio
import email
import email.policy
import socket
import threading
from dataclasses import dataclass

from aiosmtpd.smtp import SMTP

from tests.support.waiting import wait_until

REFUSALS = {"temporary": "451 4.3.0 Try again later", "permanent": "550 5.1.1 No such mailbox"}
# "drop" hangs up before the message is sent. "drop-after-data" keeps it and hangs up without saying so,
# which leaves the sender unable to tell whether it arrived.
FAULTS = (*REFUSALS, "drop", "drop-after-data")


@dataclass
class Fault:
    kind: str
    recipient: str | None
    times: float


class MailServer:
    def __init__(self):
        self.received = []  # (envelope recipients, parsed message)
        self.attempts = []  # every recipient offered, taken or not
        self._faults = []
        self._socket = socket.create_server(("127.0.0.1", 0))
        self.host, self.port = self._socket.getsockname()
        self.url = f"smtp://{self.host}:{self.port}"

    def __enter__(self):
        self._loop = loop = asyncio.new_event_loop()
        listening = loop.create_server(lambda: SMTP(self, hostname="localhost", loop=loop), sock=self._socket)
        self._server = loop.run_until_complete(listening)
        self._thread = threading.Thread(target=loop.run_forever, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._server.close()
        for session in asyncio.all_tasks(self._loop):
            session.cancel()
        self._loop.run_until_complete(asyncio.sleep(0))
        self._loop.close()

    def fail(self, kind, *, recipient=None, times=float("inf")):
        """Fail the next `times` messages to `recipient`, or to anyone, in one of the ways in FAULTS."""
        assert kind in FAULTS
        self._faults.append(Fault(kind, recipient, times))

    def recover(self):
        self._faults.clear()

    @property
    def messages(self):
        return [message for _, message in self.received]

    def messages_to(self, recipient):
        return [message for recipients, message in self.received if recipient in recipients]

    def wait_for(self, *, to, count=1, seconds=60):
        """The `count`th message to this recipient, once it has come."""
        wait_until(lambda: len(self.messages_to(to)) >= count, what=f"mail to {to}", seconds=seconds)
        return self.messages_to(to)[count - 1]

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        self.attempts.append(address)
        if kind := self._take_fault([address], among=(*REFUSALS, "drop")):
            if kind == "drop":
                server.transport.abort()
            return REFUSALS.get(kind, "421 Closing")
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.received.append((list(envelope.rcpt_tos), message))
        if self._take_fault(envelope.rcpt_tos, among=["drop-after-data"]):
            server.transport.abort()
        return "250 OK"

    def _take_fault(self, recipients, *, among):
        for fault in self._faults:
            if fault.kind in among and fault.times > 0 and fault.recipient in (None, *recipients):
                fault.times -= 1
                return fault.kind
        return None
