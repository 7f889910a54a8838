"""Through a stand-in for sounddevice on Windows. A real card is in tests/cli/test_live.py."""

import atexit
import sys
import threading
import types
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import emu
from emu.io.live.sound_card import CardChoice, SoundCard

APIS = [{"name": "MME", "default_output_device": 0}, {"name": "Windows WASAPI", "default_output_device": 2}]
CARDS = [
    {"name": name, "hostapi": api, "max_output_channels": 6, "default_samplerate": 48000.0}
    for name, api in [("Speakers", 0), ("HDMI", 1), ("Speakers", 1)]
]


class PortAudioError(Exception):
    pass


@pytest.fixture
def library(monkeypatch):
    class OutputStream:
        def __init__(self, rate, _frames, device, channels, _kind, _latency, extra, callback):
            self.is_wasapi, self.opener = CARDS[device]["hostapi"] == 1, threading.current_thread()
            if self.is_wasapi and (rate, channels) != (48000, 6) and not (extra and extra.auto_convert):
                raise PortAudioError("Invalid sample rate")
            self.samplerate, self.device, self.channels, self.is_started = rate, device, channels, False
            self.latency = 0.003 if self.is_wasapi else 0.09
            module.streams.append(self)

        def start(self):
            if self.is_wasapi and threading.current_thread() is not self.opener:
                raise PortAudioError("Unanticipated host error")
            self.is_started = True

        def close(self):
            self.is_started = False

    module = types.SimpleNamespace(
        OutputStream=OutputStream,
        PortAudioError=PortAudioError,
        WasapiSettings=types.SimpleNamespace,
        query_hostapis=lambda: APIS,
        query_devices=lambda number=None, _kind=None: CARDS if number is None else CARDS[number],
        default=types.SimpleNamespace(hostapi=0),
        _exit_handler=lambda: None,
        streams=[],
    )
    monkeypatch.setitem(sys.modules, "sounddevice", module)
    return module


@pytest.mark.parametrize(("name", "number", "latency"), [(None, 2, 0.003), ("Speakers", 2, 0.003), ("MME", 0, 0.09)])
def test_wasapi_is_preferred_and_any_thread_may_write(library, name, number, latency):
    card = SoundCard(CardChoice(name), 0.02)
    with ThreadPoolExecutor(1) as thread:
        thread.submit(card.write, np.zeros((256, 2), np.float32)).result()
    (stream,) = library.streams
    assert (stream.device, stream.is_started, card.health.driver_latency) == (number, True, latency)


def test_portaudio_is_never_terminated(library, monkeypatch):
    """19.6.0 asserts that it can deactivate its JACK client, even where the stream has closed in good time."""
    handlers = [library._exit_handler]
    monkeypatch.setattr(atexit, "unregister", lambda handler: handler in handlers and handlers.remove(handler))
    SoundCard(CardChoice(), 0.02).close()
    assert not handlers


def test_a_cffi_that_cannot_call_back_is_named(library):
    def refuse(*_, **__):
        raise MemoryError("Cannot allocate write+execute memory for ffi.callback()")

    library.OutputStream = refuse
    with pytest.raises(emu.EmuError, match="cffi"):
        SoundCard(CardChoice(), 0.02)
