"""How the server runs. Each setting comes from the environment variable WEARLINE_<NAME>."""

from pydantic import Field

from wearline.limits import Limits


class Settings(Limits):
    heavy_threads: int = Field(default=2, ge=1, le=256)
    heavy_queue: int = Field(default=8, ge=0)
