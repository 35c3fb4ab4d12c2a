"""Listening for browsers."""

import errno
import socket

import uvicorn

from ringfence.errors import InputError
from ringfence.scenario import Scenario
from ringfence.web.app import make_app
from ringfence.web.guard import guarded, is_loopback
from ringfence.web.uploads import MOST_MESSAGE_BYTES


def listen(host: str, port: int) -> socket.socket:
    """A listening socket. Port 0 is any free one."""
    if not 0 <= port <= 65_535:
        raise InputError("--port", port, "Use a number from 1 to 65535, or 0 for any free port.")
    fix = "Use an address of this machine, such as 127.0.0.1."
    if not host.strip():
        raise InputError("--host", host, fix)
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError, ValueError) as error:
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            fix = "It is in use or reserved. Use another, or 0 for any free port."
            raise InputError("--port", port, fix) from None
        raise InputError("--host", host, fix) from None


def is_private(listener: socket.socket) -> bool:
    """Whether only this machine can reach it."""
    return is_loopback(listener.getsockname()[0])


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def server_for(scenario: Scenario, listener: socket.socket) -> uvicorn.Server:
    """A server to `run([listener])`."""
    config = uvicorn.Config(
        guarded(make_app(scenario), loopback=is_private(listener)),
        interface="asgi3",
        log_level="warning",
        ws_max_size=MOST_MESSAGE_BYTES,
        ws_per_message_deflate=False,
        # A tab whose machine is busy or asleep must not lose what was typed into it.
        ws_ping_timeout=None,
        timeout_graceful_shutdown=2,
    )
    return uvicorn.Server(config)
