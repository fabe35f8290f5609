import asyncio
from unittest.mock import Mock

import pytest
import uvicorn
from starlette.responses import Response
from uvicorn.server import ServerState

from wearline.api.connections import WholeAnswerProtocol


@pytest.mark.parametrize("connection", [b"keep-alive", b"close"])
def test_headers_and_body_leave_in_one_write(connection):
    async def first_write():
        writes = asyncio.Queue()
        transport = Mock(write=writes.put_nowait, is_closing=lambda: False, get_extra_info=lambda _: None)
        config = uvicorn.Config(Response(b"the body"), log_config=None, proxy_headers=False)
        protocol = WholeAnswerProtocol(config=config, server_state=ServerState(), app_state={})
        protocol.connection_made(transport)
        protocol.data_received(b"GET / HTTP/1.1\r\nHost: test\r\nConnection: %b\r\n\r\n" % connection)
        return await asyncio.wait_for(writes.get(), 30)

    written = asyncio.run(first_write())
    assert written.startswith(b"HTTP/1.1 200")
    assert written.endswith(b"the body")
