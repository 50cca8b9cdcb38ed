"""Starts the server, and tidies up after it."""

import asyncio
import os
import secrets
import signal
import socket
import threading
import webbrowser
from collections.abc import Sequence
from types import FrameType

import uvicorn

from fptsched.app import changes
from fptsched.app.guard import Guard
from fptsched.app.routes import application
from fptsched.app.session import Session
from fptsched.app.uploads import Uploads
from fptsched.cli.console import say, show
from fptsched.model.errors import InputError

LOOPBACK = "127.0.0.1"


class _Server(uvicorn.Server):
    """Ends on Ctrl-C or when its terminal closes, and then leaves time to delete the uploads."""

    def __init__(self, config: uvicorn.Config, session: Session) -> None:
        super().__init__(config)
        self._session = session

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self.should_exit = True

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._session.close()
        await super().shutdown(sockets)


def _listener(port: int) -> socket.socket:
    """Port 0 is any that is free."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(f"--port {port} cannot be used: {os.strerror(error.errno or 0)}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


async def _serve(listener: socket.socket, uploads: Uploads, paths: Sequence[str], opens_browser: bool) -> None:
    token, port = secrets.token_hex(16), listener.getsockname()[1]
    first = changes.dropped(None, uploads, [uploads.copy_of(path) for path in paths]) if paths else None
    session = Session()
    config = uvicorn.Config(
        Guard(application(token, session, uploads), token, port),
        lifespan="off",
        ws="none",
        log_level="error",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    server = _Server(config, session)
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), server.handle_exit)
    try:
        if first is not None:
            session.make(first)
        show(f"{(address := f'http://{LOOPBACK}:{port}/{token}/')}\n")
        say("note: open that address in a browser on this computer; Ctrl-C ends the app, so download your plan first")
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        await server.serve([listener])
    finally:
        session.close()


def serve(paths: Sequence[str], port: int, opens_browser: bool) -> None:
    with _listener(port) as listener:
        uploads = Uploads()
        try:
            asyncio.run(_serve(listener, uploads, paths, opens_browser))
        finally:
            uploads.delete()
