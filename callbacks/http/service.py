"""The routes that need no owner: the health check and the typeface."""

from importlib.resources import files

from flask import Blueprint, Response, send_file

from callbacks.http.access import public

routes = Blueprint("service", __name__)


@routes.get("/healthz")
@public
def health() -> str:
    return "ok"


@routes.get("/fonts/<any(Regular, Semibold):weight>.otf")
@public
def font(weight: str) -> Response:
    return send_file(
        str(files("font_source_sans_pro") / "files" / f"SourceSansPro-{weight}.otf"), max_age=86_400
    )
