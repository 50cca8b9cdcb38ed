"""What the page can ask for. No request names a path: a file is one of a fixed list, or an upload's number."""

import json
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Mount, Route

from fptsched.app import changes
from fptsched.app.examples import EXAMPLES
from fptsched.app.messages import PIN
from fptsched.app.session import Session
from fptsched.app.settings import VERBS
from fptsched.app.uploads import Uploads, plain_name
from fptsched.formats.jsontext import loads
from fptsched.formats.sources import about
from fptsched.model.errors import InputError
from fptsched.model.limits import check_bytes
from fptsched.report import assets
from fptsched.trades import TRADES

_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_OUTPUTS = ("xlsx", "html", "csv", "json", "xml")
_LONGEST_REQUEST = 1_000_000  # bytes, of all but uploads
_LONGEST_WAIT = 20  # seconds


def _json(value: Any, status: int = 200) -> Response:
    return Response(value if isinstance(value, bytes) else json.dumps(value), status, media_type="application/json")


def _download(content: bytes) -> Response:
    return Response(content, headers={"Content-Disposition": "attachment"}, media_type="application/octet-stream")


def _refused(request: Request, error: Exception) -> Response:
    return _json({"error": str(error)}, 400)


def _one_of(request: Request, known: Any) -> str:
    if (name := request.path_params.get("name", "index.html")) not in known:
        raise HTTPException(404)
    return name


class _Routes:
    def __init__(self, session: Session, uploads: Uploads) -> None:
        self._session, self._uploads = session, uploads
        paths = (path for path in Path(__file__).with_name("static").iterdir() if path.suffix in _TYPES)
        self._static = {path.name: path.read_text("utf-8") for path in paths}
        self._static |= {"chart.js": assets.script(), "chart.css": assets.style()}

    async def static(self, request: Request) -> Response:
        name = _one_of(request, self._static)
        return Response(self._static[name], media_type=_TYPES[Path(name).suffix])

    async def offers(self, request: Request) -> Response:
        examples = [{"name": name, "title": own.title, "about": own.about} for name, own in EXAMPLES.items()]
        return _json({"verbs": VERBS, "examples": examples, "templates": list(TRADES)})

    async def state(self, request: Request) -> Response:
        """Given the version that the page has, it answers once there is a newer one."""
        known = request.query_params.get("after", "")
        await self._session.news_after(int(known) if known.isdecimal() and len(known) < 19 else 0, _LONGEST_WAIT)
        return _json(self._session.state())

    async def reading(self, request: Request) -> Response:
        step = self._session.step_with_reading()
        return _json(step and step.read and step.read.shown)

    async def plan(self, request: Request) -> Response:
        step = self._session.step_with_plan()
        return _json(step and step.planned and step.planned.shown)

    async def card(self, request: Request) -> Response:
        read = self._session.read
        if read is None or (card := read.levers.cards.get(request.query_params.get("job", ""))) is None:
            return _json(None)
        entries = [[name, own.label, own.text, own.note] for name, own in card.entries.items() if name != PIN]
        return _json({"title": card.title, "entries": entries, "pin": card.pin, "canBePinned": card.can_be_pinned})

    async def upload(self, request: Request) -> Response:
        name = request.query_params.get("name", "")
        with about(plain_name(name)):
            check_bytes(int(request.headers.get("content-length", 0)))
        return _json(await self._uploads.receive(name, request.stream()))

    async def change(self, request: Request) -> Response:
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _LONGEST_REQUEST:
                raise InputError("the request is too long")
        session = self._session
        session.make(changes.requested(loads(body.decode(errors="replace")), session.desk, session.read, self._uploads))
        return _json(session.version)

    async def act(self, request: Request) -> Response:
        session = self._session
        actions = {"undo": session.undo, "stop": session.stop, "search": session.search, "what-if": session.what_if}
        actions[_one_of(request, actions)]()
        return _json(self._session.version)

    async def output(self, request: Request) -> Response:
        return _download(await self._session.saved(_one_of(request, _OUTPUTS), str(self._uploads.root)))

    async def template(self, request: Request) -> Response:
        return _download(await self._session.template(_one_of(request, TRADES), str(self._uploads.root)))


def application(token: str, session: Session, uploads: Uploads) -> Starlette:
    own = _Routes(session, uploads)
    routes = [
        Route("/", own.static),
        Route("/static/{name}", own.static),
        Route("/offers", own.offers),
        Route("/state", own.state),
        Route("/reading", own.reading),
        Route("/plan", own.plan),
        Route("/card", own.card),
        Route("/output/{name}", own.output),
        Route("/template/{name}", own.template),
        Route("/upload", own.upload, methods=["POST"]),
        Route("/change", own.change, methods=["POST"]),
        Route("/do/{name}", own.act, methods=["POST"]),
    ]
    refusals = dict.fromkeys([InputError, OSError, ClientDisconnect], _refused)
    return Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=refusals)
