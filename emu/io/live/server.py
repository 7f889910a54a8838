"""The live module: a merger of MIDI clients, and a loop that renders to a sound card, recordings, or both."""

import contextlib
from collections.abc import Sequence

import attrs
import numpy as np

from emu.device.emulator import Emulator
from emu.device.sound_loader import SoundLoader
from emu.errors import EmuError, LiveError
from emu.io.live.battery import Battery
from emu.io.live.intake import Intake, Sender
from emu.io.live.message_log import MessageLog
from emu.io.live.midi_merger import MidiMerger
from emu.io.live.midi_ports import PortPlan
from emu.io.live.recording import MidiRecording, Recording, SoundRecording, open_recording
from emu.io.live.session import Session
from emu.io.live.sound_card import BUFFER_FRAMES, CardChoice, Output, SoundCard
from emu.memory.models import SAMPLE_RATE
from emu.midi.modes import GM_ON
from emu.play.options import Options
from emu.play.routing import start
from emu.play.streams import Fader, Limiter
from emu.song.text import clock_time

LATENCY = 3 * BUFFER_FRAMES / SAMPLE_RATE
_SAVE_SECONDS = 5
_FLUSH_SECONDS = 0.25
_BUILDING = "building the sounds of these fonts, so the first note of each may be late; this happens once"


@attrs.frozen
class ServerOptions:
    playing: Options = attrs.Factory(Options)
    card: CardChoice | None = None
    ports: PortPlan = attrs.Factory(PortPlan)
    tcp: tuple[str, int] | None = None
    records: Sequence[str] = ()
    battery: str | None = None
    log: MessageLog | None = None


class Server(Session):
    """`close` saves all that there is to save, however the session has ended and however far `start` had got."""

    def __init__(self, device: Emulator, options: ServerOptions) -> None:
        super().__init__(device)
        self.options = options
        self.recordings: list[Recording] = []
        self._closing = contextlib.ExitStack()  # of the drivers, which may be slow about it
        self._saving, self._loading = contextlib.ExitStack(), contextlib.ExitStack()

    def start(self) -> None:
        options, device = self.options, self.device
        battery = Battery(options.battery, device) if options.battery else None
        if battery:
            battery.load(device)
        for path in options.records:
            self.recordings.append(open_recording(path))
            self._saving.callback(self._keep, self.recordings[-1])
        midi = [each for each in self.recordings if isinstance(each, MidiRecording)]
        sound = [each for each in self.recordings if isinstance(each, SoundRecording)]
        intake = Intake(device, options.log, midi, options.playing.mode)
        merger = self._closing.enter_context(contextlib.closing(MidiMerger(intake)))
        output = self._open_output(needs_clock=bool(sound) or intake.has_hardware_timing)
        self._set_up(intake)
        loader = SoundLoader(device, lambda: self.tell(_BUILDING)) if output else None
        self._connect(merger)
        self.title = ", ".join(merger.descriptions)
        self.notices.append(f"serving on {self.title}")

        for each in midi:
            each.start()
        if output and loader:
            self._loading.callback(loader.close)
            intake.is_ready = loader.is_ready
            self.spawn(lambda: loader.load_awaited(self.stopping))
            self.spawn(lambda: loader.load_ahead(self.stopping))
            self.use_output(output)
            self.spawn(lambda: self._sound(output, sound))
        self.spawn(lambda: merger.run(self.stopping))
        for recording in self.recordings:
            self.repeat(_FLUSH_SECONDS, recording.flush)
        if battery:
            self._saving.callback(battery.save, device)
            self.repeat(_SAVE_SECONDS, lambda: self._try_to_save(battery))

    def _open_output(self, needs_clock: bool) -> Output | None:
        if self.options.card:  # it closes before the ports: RtMidi holds the GIL while JACK waits for the callback
            return self._closing.enter_context(contextlib.closing(SoundCard(self.options.card, LATENCY)))
        return Output() if needs_clock else None

    def _set_up(self, intake: Intake) -> None:
        options, sender = self.options.playing, Sender.new("setup", 0)
        if options.mode == "gm":
            intake.play(sender, GM_ON)
        else:
            start(self.device, options.mode)
        for message in options.setup:
            intake.play(sender, message)

    def _connect(self, merger: MidiMerger) -> None:
        """Virtual ports that cannot be made are no reason to refuse a socket."""
        tcp, ports = self.options.tcp, self.options.ports
        if tcp:
            merger.listen(*tcp)
        try:
            merger.open_ports(ports)
        except LiveError as error:
            if not tcp or ports != PortPlan():
                raise
            self.tell(f"TCP only, since there is {error}" if str(error).startswith("no ") else str(error))

    def _sound(self, output: Output, recordings: list[SoundRecording]) -> None:
        gain, fader, limiter = np.float32(self.options.playing.level), Fader(), Limiter()
        while not self.stopping.is_set():
            audio = limiter(self.device.render(BUFFER_FRAMES) * gain)
            for recording in recordings:
                recording.add(audio)
            output.write(fader(audio, self.volume))
        output.expect_gap()

    def _try_to_save(self, battery: Battery) -> None:
        try:
            battery.save(self.device)
        except EmuError as error:
            if (text := f"{error}; trying again") != self.warning:
                self.warn(text)

    def _keep(self, recording: Recording) -> None:
        recording.close()
        if recording.is_kept:
            self.notices.append(f"wrote {recording.path} ({clock_time(recording.seconds)})")

    def close(self) -> None:
        with self._closing, self._saving:
            self.stopping.set()
            self._loading.close()  # or its threads would wait for the sounds that are being built
            super().close()
