"""What `Emulator.memory`, `.parts` and `.display` are. Each looks at the device as it is when asked."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Sized
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

from emu.device.arguments import whole
from emu.device.core import Core
from emu.memory.address_map import Page, fields_by_name
from emu.memory.models import XG
from emu.memory.naming import Setting, data_of, value_of
from emu.memory.parameters import Parameter
from emu.memory.wording import value_text
from emu.midi import writer
from emu.midi.diagnostics import Diagnostic, Ignored
from emu.panel import lcd

if TYPE_CHECKING:
    import numpy as np

Access = Callable[[], AbstractContextManager[Core]]
"""Gives the device's core, locked."""


class Sealed:
    """Refuses to gain a public attribute, which would look like a setting and do nothing. A user's subclass may."""

    def __setattr__(self, name: str, value: object) -> None:
        kind = type(self)
        if Sealed in kind.__bases__ and not (name[:1] == "_" or hasattr(kind, name) or name in kind.__annotations__):
            advice = 'settings are in the memory, as in device.memory["part1.volume"] = 90'
            raise AttributeError(f"{kind.__name__} has no attribute {name!r}; {advice}")
        super().__setattr__(name, value)


class Memory(Sealed, Mapping[str, Any]):  # a value's type depends on its name, and callers do sums with the ints
    """The parameter RAM by name, in any letter case, or by address. `mu50 list map` gives the names.

    >>> device.memory["part1.volume"] = 90
    >>> device.memory["reverb.type"] = "Room 1"
    >>> device.memory["part1.volume"], device.memory.text("reverb.type")
    (90, 'Room 1')
    """

    def __init__(self, access: Access) -> None:
        self._access = access

    def __repr__(self) -> str:
        with self._access() as core:
            return f"<Memory of an {core.ram.model.name.upper()}: {len(self)} parameters, such as 'part1.volume'>"

    def read(self, address: Sequence[int], size: int = 1, model_id: int = XG) -> bytes:
        """`size` bytes from the SysEx address (high, mid, low) of a model ID. KeyError where nothing is mapped.

        >>> device.memory.read((0x02, 0x01, 0x00), 2).hex(" ")
        '01 00'
        """
        if isinstance(address, str) or not isinstance(address, Sized) or len(address) != 3:
            raise ValueError(f"an address is three bytes (high, mid, low), not {address!r}")
        high, mid, low = (whole("an address byte", byte) for byte in address)
        size = whole("size", size, 0)
        data = bytearray()
        with self._access() as core:
            for each in range(low, low + size):
                found = core.ram.map.at(model_id, high, mid, each)
                if not found or not found[1].stored:
                    raise KeyError(f"nothing to read at address {high:02X} {mid:02X} {each:02X}")
                data.append(core.ram.data[found[0].base + each])
        return bytes(data)

    def text(self, name: str) -> str:
        """The value in words or real units, such as "Hall 1" or "2.1 s".

        >>> device.memory.text("reverb.type")
        'Hall 1'
        """
        with self._access() as core:
            page, parameter = _find(core, name)
            return value_text(core.ram, page, parameter, core.ram.read(page, parameter))

    def __getitem__(self, name: str) -> Any:
        """An int, but a str for text and bytes for a bitmap. An effect type is its MSB * 128 + its LSB."""
        with self._access() as core:
            page, parameter = _find(core, name)
            if not parameter.stored:
                raise KeyError(f"{name} is write-only")
            return value_of(parameter, core.ram.read(page, parameter))

    def __setitem__(self, name: str, value: Setting) -> None:
        """Acts as the parameter change does. An effect type may also be (MSB, LSB) or a name."""
        with self._access() as core:
            page, parameter = _find(core, name)
            data = data_of(name, parameter, value)
            try:
                with core.by_hand():
                    writer.write(core.unit, page, parameter, data)
            except Ignored as problem:
                raise ValueError(problem.reason) from None

    def __iter__(self) -> Iterator[str]:
        with self._access() as core:
            return iter(fields_by_name(core.ram.model))

    def __len__(self) -> int:
        with self._access() as core:
            return len(fields_by_name(core.ram.model))


def _find(core: Core, name: str) -> tuple[Page, Parameter]:
    found = core.ram.map.named(name) if isinstance(name, str) else None
    if not found:
        raise KeyError(f"the {core.ram.model.name.upper()} has no parameter {name!r}; see `mu50 list map`")
    return found


class Diagnostics(list[Diagnostic]):
    """A copy of a device's diagnostics, whose `clear` also empties the device's own."""

    def __init__(self, access: Access) -> None:
        self._access = access
        with access() as core:
            super().__init__(core.unit.diagnostics)

    def clear(self) -> None:
        super().clear()
        with self._access() as core:
            core.unit.diagnostics.clear()

    def __reduce__(self) -> tuple[type, tuple[list[Diagnostic]]]:
        return list, (self[:],)


class Part(Sealed):
    """One of `Emulator.parts`. Its settings are in `Emulator.memory`, where `parts[0]` is "part1".

    >>> device.parts[9]
    <Part 10: StandKit, channel 10>
    """

    def __init__(self, access: Access, index: int) -> None:
        self._access, self._index = access, index

    def __repr__(self) -> str:
        with self._access() as core:
            channel = core.ram.get(core.ram.map.pages["part"][self._index], "rcv_channel")
            heard = f"channel {channel + 1}" if channel < core.ram.model.parts else "no channel"
            return f"<Part {self._index + 1}: {self.voice_name}, {heard}{', muted' * self.muted}>"

    @property
    def voice_name(self) -> str:
        """Of the voice or kit that a note would play now, or "Silence".

        >>> device.send(bytes([0xC0, 56]))
        >>> device.parts[0].voice_name
        'Trumpet'
        """
        with self._access() as core:
            return core.unit.parts[self._index].voice_name

    @property
    def muted(self) -> bool:
        """Assignable. A reset clears it, unless `native.mute_lock` is on.

        >>> device.parts[9].muted = True
        """
        with self._access() as core:
            return bool(core.ram.mutes[self._index])

    @muted.setter
    def muted(self, muted: bool) -> None:
        with self._access() as core, core.by_hand():
            core.ram.mutes[self._index] = bool(muted)


class Display(Sealed):
    """The LCD of the front panel, as data.

    >>> "GrandPno" in repr(device.display)
    True
    """

    def __init__(self, access: Access) -> None:
        self._access = access

    def __repr__(self) -> str:
        return "<Display {!r} {!r}>".format(*self.text)

    @property
    def text(self) -> tuple[str, str]:
        """Two lines of 16 printable ASCII characters.

        >>> [len(line) for line in device.display.text]
        [16, 16]
        """
        with self._access() as core:
            return lcd.text(core.unit, core.panel.cursor, core.panel.messages, core.timeline.rendered)

    @property
    def bitmap(self) -> "np.ndarray":
        """(16, 16) bool, top row first: the Display Bitmap while it lasts, and else a level bar for each part.

        >>> device.display.bitmap.shape
        (16, 16)
        """
        import numpy as np

        with self._access() as core:
            panel, frame = core.panel, core.timeline.rendered
            return np.array(lcd.bitmap(core.unit, panel.cursor, panel.messages, frame, core.meters()), bool)

    @property
    def levels(self) -> list[float]:
        """Each part's level meter, from 0 to 1.

        >>> device.display.levels[0]
        0.0
        """
        with self._access() as core:
            return core.meters()

    @property
    def part(self) -> int:
        """The index of the selected part, from 0.

        >>> device.parts[device.display.part].voice_name
        'GrandPno'
        """
        with self._access() as core:
            return core.panel.cursor.part

    @property
    def gauges(self) -> dict[str, int]:
        """The selected part's volume, expression, cutoff, pan, three sends and note shift, each 0-127, by name.

        >>> device.display.gauges["volume"]
        100
        """
        with self._access() as core:
            return lcd.gauges(core.unit, core.panel.cursor)
