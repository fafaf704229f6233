"""Letting in only the browser that was given the workbench's address."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from settle import say
from settle_workbench.speech import said

_REFUSAL = say("Open the workbench by the whole address that 'settle workbench' printed.")
# The page's library compiles its templates in the browser, hence the two 'unsafe' sources.
_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data:; connect-src 'self' ws://{host}; "
    "frame-ancestors 'none'; form-action 'none'; base-uri 'none'"
)


class Guard:
    """Wraps the whole application, so that no route or socket can be left open by oversight."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self.app = app
        self._token = token
        suffix = "" if port == 80 else f":{port}"
        self._hosts = (f"127.0.0.1{suffix}", f"localhost{suffix}")
        # Browsers share cookies between ports, and two workbenches may be open.
        self._cookie = f"settle-workbench-{port}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        if not self._admits(request):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            return await PlainTextResponse(said(_REFUSAL), 403)(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._stamp(request, MutableHeaders(scope=message))
            await send(message)

        return await self.app(scope, receive, send_guarded)

    def _admits(self, request: HTTPConnection) -> bool:
        hosts = request.headers.getlist("host")
        if len(hosts) != 1 or hosts[0] not in self._hosts:
            return False
        if any(origin != f"http://{hosts[0]}" for origin in request.headers.getlist("origin")):
            return False
        if self._is_token(request.query_params.get("token")):
            return True
        # A page served from another port of this machine would have the cookie sent for it.
        is_own = request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        return is_own and self._is_token(request.cookies.get(self._cookie))

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self._token.encode())

    def _stamp(self, request: HTTPConnection, headers: MutableHeaders) -> None:
        headers["content-security-policy"] = _POLICY.format(host=request.headers["host"])
        headers["referrer-policy"] = "same-origin"
        headers["x-content-type-options"] = "nosniff"
        if "token" in request.query_params:
            cookie = f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict"
            headers.append("set-cookie", cookie)
