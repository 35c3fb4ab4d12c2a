"""Keeping other web sites away from the page, and the page away from them."""

import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

#: The one inline script, with which Shiny turns on its busy indicators.
_SHINY = "'sha256-erP5hScmId9gRru9k52QQl/lSJmUl8NfFAiLNMbPtcg='"
_HEADERS = {
    "Content-Security-Policy": (
        f"default-src 'self'; script-src 'self' {_SHINY}; img-src 'self' data:; "
        "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; "
        "base-uri 'none'; form-action 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def guarded(app: ASGIApp, *, loopback: bool) -> ASGIApp:
    """On `loopback`, a foreign Host is a site that has pointed its own name at this machine."""

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "lifespan":
            await app(scope, receive, send)
        elif not _is_own(Headers(scope=scope), loopback):
            if scope["type"] == "websocket":
                await send({"type": "websocket.close"})
            else:
                text = "Open the page at the address that ringfence serve printed."
                await PlainTextResponse(text, 403)(scope, receive, send)
        elif scope.get("method", "GET") not in ("GET", "HEAD"):
            # Shiny's own uploads, which the page does not use, go to disk without a limit.
            await PlainTextResponse("", 405, {"Allow": "GET, HEAD"})(scope, receive, send)
        else:
            await app(scope, receive, send_with_headers)

    return guard


def _is_own(headers: Headers, loopback: bool) -> bool:
    host, origin = headers.get("host", "").lower(), headers.get("origin")
    try:
        if loopback and not is_loopback(urlsplit(f"//{host}").hostname or ""):
            return False
        return origin is None or urlsplit(origin.lower()).netloc == host
    except ValueError:
        return False
