"""The Shiny application: a workspace for each tab, kept in step with its browser."""

import asyncio
import mimetypes
from pathlib import Path

from shiny import App, Inputs, Outputs, Session, reactive
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from ringfence.i18n import _, language
from ringfence.scenario import Scenario
from ringfence.web import questions
from ringfence.web.panel import Job
from ringfence.web.screen import Screen
from ringfence.web.workspace import Event, Workspace

_STATIC = Path(__file__).parent / "static"
#: How often a tab looks at its threads while they work.
_SECONDS_BETWEEN_LOOKS = 0.08


def make_app(scenario: Scenario) -> App:
    """Every tab opens on `scenario`, whose comparison starts at once and is computed once."""
    opening = Job.start(questions.comparison(scenario, {}))

    def serve_tab(inputs: Inputs, _outputs: Outputs, session: Session) -> None:
        workspace = Workspace(scenario, opening)
        session.on_ended(workspace.close)

        async def download(request: Request) -> Response:
            return await _download(workspace, request)

        # Shiny awaits a handler that is a coroutine, though its annotation does not say so.
        route = session.dynamic_route("file", download)  # type: ignore[arg-type]
        screen = Screen(workspace, route)
        answered = reactive.value(0)

        @reactive.effect
        @reactive.event(inputs.event)
        def handle() -> None:
            event = Event.model_validate(inputs.event())
            workspace.handle(event)
            answered.set(event.number)

        @reactive.effect
        async def show() -> None:
            # The first event gives the browser's language, and nothing is shown before it.
            if answered():
                workspace.advance()
                if workspace.is_busy:
                    reactive.invalidate_later(_SECONDS_BETWEEN_LOOKS)
                if news := screen.news(answered()):
                    await session.send_custom_message("show", news)

    app = App(_STATIC / "page.html", serve_tab, static_assets=_STATIC)
    app.on_shutdown(opening.task.cancel)
    return app


async def _download(workspace: Workspace, request: Request) -> Response:
    name = request.query_params.get("name", "")
    with language(workspace.lang):
        make = workspace.file(request.query_params.get("panel", ""), name)
        if make is None:
            return PlainTextResponse(_("There is no such file for the present inputs."), 404)
        content = await asyncio.to_thread(make)
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return Response(content, headers=headers, media_type=kind)
