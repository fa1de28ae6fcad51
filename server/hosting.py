"""Where a hosted copy is reached, and through which proxy."""

import ipaddress
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from gaitcore.errors import InvalidValueError

LOOPBACK = ("127.0.0.1", "localhost", "::1")


@dataclass(frozen=True)
class Hosting:
    """`public_url` is written as a browser writes an origin. Without it, each request's own address is used."""

    public_url: str | None = None
    trusted_proxies: tuple[ipaddress.IPv4Network | ipaddress.IPv6Network, ...] = ()

    @classmethod
    def parse(cls, public_url: str | None = None, trusted_proxies: Sequence[str] = ()) -> Self:
        try:
            networks = tuple(ipaddress.ip_network(each, strict=False) for each in trusted_proxies)
        except ValueError as error:
            raise InvalidValueError(f"A trusted proxy is an address or a network, like 10.0.0.0/8: {error}.") from error
        return cls(_origin(public_url) if public_url else None, networks)

    def behind_proxy(self, application: WSGIApplication) -> WSGIApplication:
        """Believe the last X-Forwarded-For and X-Forwarded-Proto, from a trusted proxy alone."""
        forwarded = ProxyFix(application, x_for=1, x_proto=1)

        def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            return (forwarded if self._trusts(environ.get("REMOTE_ADDR", "")) else application)(environ, start_response)

        return answer

    def _trusts(self, peer: str) -> bool:
        try:
            address = ipaddress.ip_address(peer)
        except ValueError:
            return False
        return any(address in network for network in self.trusted_proxies)


def _origin(url: str) -> str:
    refusal = InvalidValueError(f'The public URL is "{url}", but must be like https://gait.example.org, with no path.')
    try:
        parts = urlsplit(url)
        name, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError as error:
        raise refusal from error
    if parts.scheme not in ("http", "https") or not name or parts.path.strip("/") or parts.query or parts.username:
        raise refusal
    is_usual_port = port in (None, 443 if parts.scheme == "https" else 80)
    return f"{parts.scheme}://{f'[{name}]' if ':' in name else name}{'' if is_usual_port else f':{port}'}"
