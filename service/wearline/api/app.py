"""The app factory."""

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from starlette.middleware.cors import CORSMiddleware

from wearline import __version__
from wearline.api import batch_routes, operation_routes, service_routes
from wearline.api.answers import SAFE_TO_ACT
from wearline.api.errors import REFUSALS, answer_refusal
from wearline.api.gate import Gate
from wearline.api.keys import Keys
from wearline.api.metrics import Metrics
from wearline.api.pools import Pools
from wearline.api.settings import Settings
from wearline.api.spec import complete_spec
from wearline.api.workbench import add_workbench

_DESCRIPTION = """Repair this machine again, or replace it, and when?

Open a route, choose an example and press **Try it out**. Times and money are in your own units, the same
throughout a request. Errors are RFC 9457 problem documents that point at the field. If this server
asks for a key, enter it under **Authorize**."""


def create_app(settings: Settings | None = None) -> FastAPI:
    app = FastAPIOffline(
        title="Wearline",
        version=__version__,
        description=_DESCRIPTION,
        redoc_url=None,
        redirect_slashes=False,
        # Swagger UI would otherwise call a validator on the internet, and take seconds to colour a plan.
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0, "syntaxHighlight": False},
        # OpenTelemetry would export query values and the messages of exceptions.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.settings = settings = settings or Settings()
    app.state.metrics = metrics = Metrics()
    app.state.pools = Pools(settings, metrics.heavy_requests)
    for module in (operation_routes, batch_routes, service_routes):
        # Not `include_router`, which would hide their paths from `app.routes`.
        app.router.routes.extend(module.router.routes)
    add_workbench(app, settings.root_path)
    for refusal in REFUSALS:
        app.add_exception_handler(refusal, answer_refusal)
    complete_spec(app)
    paths = {route.path for route in app.routes if hasattr(route, "path")}
    app.add_middleware(
        Gate, keys=Keys(settings.api_keys), metrics=metrics, routes=paths, prefix=settings.root_path
    )
    if settings.cors_origins:
        # Outside the gate: a preflight carries no key, and a page must be able to read a 401.
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=("GET", "HEAD", "POST"),
            allow_headers=("Authorization", "Content-Encoding", "X-API-Key", "X-Request-ID"),
            expose_headers=("Retry-After", "X-Request-ID", SAFE_TO_ACT),
        )
    return app
