"""Write openapi.json from the code. `make openapi` runs this."""

import json
from pathlib import Path

from wearline.api.app import create_app

text = json.dumps(create_app().openapi(), indent=1, ensure_ascii=False)
Path(__file__).with_name("openapi.json").write_text(text + "\n", encoding="utf-8")
