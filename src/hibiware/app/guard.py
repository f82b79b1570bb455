"""Turns away requests that did not come from the app's own page, and bodies that are too large."""

from collections.abc import Awaitable, Callable, MutableMapping
from typing import Any

from hibiware.app.handed import LARGEST_UPLOAD

Message = MutableMapping[str, Any]
Send = Callable[[Message], Awaitable[None]]
Receive = Callable[[], Awaitable[Message]]

_FORM_OVERHEAD = 100_000  # bytes
_HEADERS = [(b"x-frame-options", b"SAMEORIGIN"), (b"x-content-type-options", b"nosniff")]


class Guard:
    """Any site that the user visits can address loopback, by a form, a websocket or a name that it rebinds."""

    def __init__(self, app: Callable[[Message, Receive, Send], Awaitable[None]], port: int) -> None:
        self.app, self.port = app, port

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        if scope["type"] == "lifespan" or not (refusal := self._refusal(dict(scope["headers"]))):
            await self.app(scope, receive, send_marked)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            headers = [(b"content-type", b"text/plain")]
            await send_marked({"type": "http.response.start", "status": refusal[0], "headers": headers})
            await send({"type": "http.response.body", "body": refusal[1].encode()})

    def _refusal(self, headers: dict[bytes, bytes]) -> tuple[int, str] | None:
        host = headers.get(b"host", b"")
        is_ours = (
            host.decode("latin-1") in (f"127.0.0.1:{self.port}", f"localhost:{self.port}")
            and headers.get(b"origin") in (None, b"http://" + host)
            and headers.get(b"sec-fetch-site") in (None, b"none", b"same-origin")  # an image or a link has no Origin
        )
        if not is_ours:
            return 403, f"hibiware answers its own page only. Type http://127.0.0.1:{self.port}/ in the address bar."
        if b"transfer-encoding" in headers:
            return 411, "The upload does not state its length. Send it with a Content-Length."
        if int(headers.get(b"content-length", 0)) > LARGEST_UPLOAD + _FORM_OVERHEAD:
            return 413, f"The upload is over {LARGEST_UPLOAD // 10**6} MB. Use the command line for larger files."
        return None
