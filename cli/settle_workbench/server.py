"""Serving the page, on this machine's loopback address only."""

import asyncio
import gc
import logging
import secrets
import socket
import sys
import traceback
import webbrowser
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request
from fastapi.responses import PlainTextResponse
from nicegui import app, ui
from starlette.requests import ClientDisconnect

from settle import say
from settle_cli.fault_report import reported
from settle_workbench.bench import Bench
from settle_workbench.faults import refusal, without_traceback
from settle_workbench.folder import Folder
from settle_workbench.guard import Guard
from settle_workbench.keeping import GivenFiles, Keeper
from settle_workbench.speech import LANGUAGES, said, speak, words
from settle_workbench.views.files import roles
from settle_workbench.views.page import ASSETS, build_page
from settle_workbench.views.parts import first_of

UPLOAD_BYTES = 2_000_000_000
_LOOPBACK = "127.0.0.1"


def serve(
    rulebook: str | None,
    files: Mapping[str, Sequence[Path]],
    port: int,
    *,
    browser: bool,
    language: str | None,
) -> None:
    """Print the workbench's address, and serve it until Ctrl+C."""
    # Commands put off collecting garbage, which does not suit one that runs all day.
    gc.set_threshold(10_000)
    by_role = {role: [str(path) for path in paths] for role, paths in files.items() if paths}
    for path in (path for paths in by_role.values() for path in paths):
        if not Path(path).is_file():
            raise refusal(say("There is no file {file}.", file=path), say("Check its path."))
    named = [Path(rulebook + end).resolve() for end in ("", ".yaml", ".yml")] if rulebook else []
    folder = Folder(Path.cwd().resolve(), tuple(path for path in named if path.is_file()))
    with _listening(port) as listener, closing(Keeper(folder)) as keeper:
        speak(language or keeper.language() or LANGUAGES[0])
        bench = Bench(folder, keeper, GivenFiles(by_role) if by_role else keeper.files(), rulebook)
        port, token = listener.getsockname()[1], secrets.token_urlsafe(32)
        address = f"http://{_LOOPBACK}:{port}/?token={token}"
        guarded = Guard(_application(bench, address, browser=browser), port, token)
        config = uvicorn.Config(
            guarded, log_level="error", proxy_headers=False, timeout_graceful_shutdown=2
        )
        for name in ("asyncio", "nicegui", "uvicorn.error"):
            logging.getLogger(name).addFilter(without_traceback)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        message = say("Port {port} cannot be used: {cause}.", port=str(port), cause=error.strerror)
        raise refusal(message, say("Leave out --port, and a free one is chosen.")) from error


def _application(bench: Bench, address: str, *, browser: bool) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        watching = asyncio.create_task(bench.watch())
        print(address, flush=True)
        print(said(say("The workbench is at that address. Ctrl+C stops it.")), file=sys.stderr)
        if browser:
            asyncio.get_running_loop().run_in_executor(None, webbrowser.open, address)
        try:
            yield
        finally:
            watching.cancel()
            bench.close()

    application = FastAPI(lifespan=lifespan, openapi_url=None)

    @application.put("/files")
    async def receive(role: str, name: str, request: Request) -> PlainTextResponse:
        return await _receive(bench, role, name, request)

    @ui.page("/", response_timeout=60)
    async def page() -> None:
        build_page(bench)

    app.on_page_exception(_show_fault)
    app.add_static_files("/assets", ASSETS, max_cache_age=0)
    ui.run_with(
        application,
        title=said(say("settle workbench")),
        favicon=ASSETS / "icon.svg",
        language="it" if words().language == "it" else "en-GB",
        tailwind=False,
        binding_refresh_interval=None,
        gzip_middleware_factory=None,
        reconnect_timeout=60,
        show_welcome_message=False,
    )
    return application


def _show_fault(error: Exception) -> None:
    ui.label(first_of(reported("".join(traceback.format_exception(error)))))


async def _receive(bench: Bench, role: str, name: str, request: Request) -> PlainTextResponse:
    length = request.headers.get("content-length", "")
    # The server reads no more of a body than its stated length.
    if not length.isdecimal() or "transfer-encoding" in request.headers:
        return _refused(say("The file's size is not stated."), 411)
    if int(length) > UPLOAD_BYTES:
        return _refused(
            say("The file is over the limit of {limit} bytes.", limit=UPLOAD_BYTES), 413
        )
    if not bench.is_open or role not in roles(bench):
        return _refused(say("The rulebook reads no such file."), 400)
    path = bench.keeper.place_for(name)
    try:
        with path.open("xb") as file:
            async for chunk in request.stream():
                file.write(chunk)
    except (OSError, ClientDisconnect) as error:
        bench.keeper.discard(str(path))
        return _refused(say("The file could not be copied. {cause}", cause=str(error)), 507)
    bench.add_file(role, path)
    return PlainTextResponse("Received.")


def _refused(reason: str, status: int) -> PlainTextResponse:
    return PlainTextResponse(said(reason), status)
