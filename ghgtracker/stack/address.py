"""Where the web server listens, and the address that people are given for it."""

import errno
import http.client
import ipaddress
import socket
import time
from dataclasses import dataclass
from typing import Self

import psutil

from ghgtracker.stack.errors import StackError
from ghgtracker.stack.folder import DataFolder


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    @classmethod
    def free(cls, host: str, port: int) -> Self:
        """Check that the address can be listened on. Port 0 picks any that is free."""
        try:
            return cls._probe(host, port)
        except StackError:
            # A server that has just been killed takes a moment to let go of its port.
            time.sleep(1)
            return cls._probe(host, port)

    @classmethod
    def _probe(cls, host: str, port: int) -> Self:
        try:
            # Sorted so that a name such as localhost means its IPv4 address.
            family, *_, place = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
            with socket.socket(family) as probe:
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind(place)
                return cls(*probe.getsockname()[:2])
        except (OSError, UnicodeError) as error:
            number = getattr(error, "errno", None)
            if number == errno.EADDRINUSE:
                raise StackError(f"Port {port} is in use. Choose another with --port.") from error
            if number == errno.EACCES:
                raise StackError(f"Port {port} is for root only. Choose a higher one with --port.") from error
            raise StackError(f"{host} is not an address of this machine. Check --host.") from error

    @property
    def is_loopback(self) -> bool:
        return ipaddress.ip_address(self.host).is_loopback

    @property
    def url(self) -> str:
        host = _network_address() if ipaddress.ip_address(self.host).is_unspecified else self.host
        return f"http://[{host}]:{self.port}" if ":" in host else f"http://{host}:{self.port}"

    def is_healthy(self) -> bool:
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)
        client = http.client.HTTPConnection(host, self.port, timeout=5)
        try:
            client.request("GET", "/healthz")
            return client.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False
        finally:
            client.close()


def remember_base_url(folder: DataFolder, url: str) -> None:
    (folder.path / "address").write_text(url + "\n")


def last_base_url(folder: DataFolder) -> str | None:
    """The address of the latest `up`, for links made by other commands."""
    file = folder.path / "address"
    return file.read_text().strip() if file.exists() else None


def _network_address() -> str:
    for addresses in psutil.net_if_addrs().values():
        for each in addresses:
            if each.family == socket.AF_INET and not each.address.startswith(("127.", "169.254.")):
                return each.address
    return "127.0.0.1"
