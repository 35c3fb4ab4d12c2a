import threading

import pytest

from ringfence.web import server
from tests.web.helpers import town, until


@pytest.fixture(scope="module")
def address():
    """The page, opening on the small town, at a free port of 127.0.0.1."""
    with server.listen("127.0.0.1", 0) as listener:
        running = server.server_for(town(), listener)
        thread = threading.Thread(target=running.run, args=([listener],), daemon=True)
        thread.start()
        until(lambda: running.started)
        yield server.address_of(listener)
        running.should_exit = True
        thread.join(60)
