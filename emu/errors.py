"""The exceptions that bad files and a lacking machine raise. Bad MIDI raises nothing."""


class EmuError(Exception):
    """Something the user can put right. The message is one line that names the cause.

    >>> try:
    ...     emu.render_file("lost.mid")
    ... except emu.EmuError as error:
    ...     print(error)
    lost.mid: cannot read it: No such file or directory
    """


class SoundFontError(EmuError):
    """A SoundFont is missing, unreadable or damaged."""


class SongError(EmuError):
    """A song or SysEx file is missing, unreadable, not MIDI, or past a limit."""


class OutputError(EmuError):
    """A file cannot be written."""


class StateError(EmuError):
    """A saved state or battery file is damaged, or belongs to another model or font."""


class LiveError(EmuError):
    """A sound card, MIDI port or socket is not to be had."""
