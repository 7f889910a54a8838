"""`mu50 play`: a jukebox on a sound card."""

from emu.io.live.battery import Battery
from emu.io.live.session import Session, drained
from emu.io.live.sound_card import Output
from emu.memory.models import SAMPLE_RATE
from emu.midi.pins import as_stored
from emu.play.findings import in_one_line
from emu.play.jukebox import Jukebox
from emu.play.playlist import Entry
from emu.play.streams import Fader

LATENCY = 6144 / SAMPLE_RATE
_CHUNK = 1024
_LOAD_SECONDS = 2
"""How long the exit waits for a song that is loading."""


class Listening(Session):
    """It ends with the playlist, unless that is paused."""

    def __init__(self, jukebox: Jukebox, battery: Battery | None = None) -> None:
        super().__init__(jukebox.rack.devices[0])
        self.jukebox, self.battery, self.paused = jukebox, battery, False
        self._announced: Entry | None = None
        if battery:
            jukebox.stored.update(as_stored(battery.dumps))
            jukebox.leave = self._save_battery

    def toggle_pause(self) -> None:
        self.paused = not self.paused
        (self.jukebox.pause if self.paused else self.jukebox.play)()

    def choose(self, entry: Entry) -> None:
        self.jukebox.play(entry)
        self.paused = False

    def start(self, output: Output) -> None:
        self.jukebox.play()
        self.use_output(output)
        self.spawn(lambda: self._run(output))

    def _run(self, output: Output) -> None:
        jukebox, fader = self.jukebox, Fader(self.volume)
        try:
            while not self.stopping.is_set() and (jukebox.playing or self.paused):
                self._follow()
                if jukebox.is_loading:
                    output.expect_gap()
                output.write(fader(jukebox.render(_CHUNK), self.volume))
            self._follow()
            output.write(fader(jukebox.render(_CHUNK), 0.0))
        finally:
            self._save_battery()
        output.drain()

    def close(self) -> None:
        super().close()
        self.jukebox.wait(_LOAD_SECONDS)

    def _follow(self) -> None:
        """Tell the user of songs that have failed, and of one that has begun."""
        jukebox = self.jukebox
        for entry, cause in drained(jukebox.problems):
            self.warn(cause, briefly=f"skipped {cause.replace(entry.source, entry.name)}")
        self.device, entry, song = jukebox.rack.devices[0], jukebox.entry, jukebox.song
        if song and entry is not self._announced:
            self._announced, self.title, self.remark = entry, song.title or entry.name, ""
            self.notices.append(f"playing {song.name}" + (f": {song.title}" if song.title else ""))
            self.tell(*song.repairs, *jukebox.rack.plan.reasons, in_one_line(jukebox.rack.findings()))

    def _save_battery(self) -> None:
        if self.battery and self.jukebox.song:
            self.battery.save(self.jukebox.rack.devices[0])
            self.jukebox.stored.update(as_stored(self.battery.dumps))
