"""The app factory."""

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from wearline import __version__
from wearline.api import batch_routes, operation_routes, service_routes, upload
from wearline.api.errors import add_error_handlers
from wearline.api.pools import Pools
from wearline.api.settings import Settings
from wearline.api.spec import add_models
from wearline.api.workbench import add_workbench

_DESCRIPTION = """Repair this machine again, or replace it, and when?

Open a route, choose an example and press **Try it out**. Times and money are in your own units, the same
throughout a request. Errors are RFC 9457 problem documents that point at the field."""


def create_app(settings: Settings | None = None) -> FastAPI:
    app = FastAPIOffline(
        title="Wearline",
        version=__version__,
        description=_DESCRIPTION,
        redoc_url=None,
        # Swagger UI would otherwise call a validator on the internet.
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
    )
    app.state.settings = settings or Settings()
    app.state.pools = Pools(app.state.settings)
    for module in (operation_routes, upload, batch_routes, service_routes):
        app.include_router(module.router)
    add_workbench(app)
    add_error_handlers(app)
    add_models(app)
    return app
