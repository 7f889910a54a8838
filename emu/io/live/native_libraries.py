"""Living with PortAudio, ALSA and JACK: they chatter on standard error, and may hang once their server has gone."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def quiet_stderr() -> Iterator[None]:
    with contextlib.suppress(OSError):  # the terminal may have gone
        sys.stderr.flush()
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


def close_within(seconds: float, close: Callable[[], object]) -> None:
    """If it takes longer, it is left to hang in a thread that does not keep the process alive."""
    thread = threading.Thread(target=close, daemon=True)
    with quiet_stderr():
        thread.start()
        thread.join(seconds)
