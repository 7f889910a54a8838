import os
import signal
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import emu
from tests.support import fonts

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Not the user's cache. Each environment has its own, so that its numba is the one that is tried.
os.environ["MU50_CACHE_DIR"] = str(Path(__file__).parent.parent / "build/cache" / Path(sys.prefix).name)
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores Ctrl-C, and so would its children


@pytest.fixture(scope="session", autouse=True)
def _no_user_settings(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MU50_CONFIG", str(tmp_path_factory.mktemp("config") / "settings.toml"))
        yield


@pytest.fixture(params=["mu50", "mu80", "mu90r", "mu2000"])
def model(request):
    return request.param


@pytest.fixture(scope="session")
def font(tmp_path_factory):
    path = tmp_path_factory.mktemp("fonts") / "tones.sf2"
    path.write_bytes(fonts.tones())
    return str(path)


@pytest.fixture(scope="session")
def dry(font):
    """Makes a device on the font of test tones, with no reverb."""

    def make(model="mu50", settings=None, **options):
        device = emu.Emulator(model, font, **options)
        for name, value in {"reverb.return": 0, **(settings or {})}.items():
            device.memory[name] = value
        return device

    return make


@pytest.fixture
def no_callbacks(monkeypatch):
    """As with a build of cffi that may not have memory that is both written and run, on Apple Silicon."""

    def refuse(*_):
        raise MemoryError("Cannot allocate write+execute memory for ffi.callback()")

    monkeypatch.setattr("soundfile.SoundFile._init_virtual_io", refuse)
