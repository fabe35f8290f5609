from typing import Any

from wearline.operations.declaration import Operation

OPERATIONS: tuple[Operation[Any, Any], ...] = ()
