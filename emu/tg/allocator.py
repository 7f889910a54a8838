"""Finds elements for a new note, stealing by element reserve and part priority."""

from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.memory.models import LARGEST
from emu.tg import laws
from emu.tg.state import CUT, FREE, MAX_NOTES, RELEASED
from emu.tg.voices import voice_at

_PORTS = LARGEST.ports
_FADED = 2.0**-6
"""A note whose envelope has fallen this far is as good as released."""


@kernel
def cut_note(state: Record, index: int, rate: float) -> None:
    """Fade it quickly. Its elements are free at once."""
    note = state.notes[index]
    if note.state != CUT:
        note.state = CUT
        state.elements -= note.elements
    for each in range(state.voice_count):
        voice = voice_at(state, each)
        if voice.note == index:
            voice.release_rate = max(voice.release_rate, rate)
            if voice.age == 0:  # it is never heard
                voice.rise = 0.0


@inline
def _rank(part: int) -> int:
    """0 is the highest priority: part 10, then 1 to 9, then 11 to 16, each of them port by port."""
    number = part % 16
    return _PORTS * (0 if number == 9 else number + 1 if number < 9 else number) + part // 16


@kernel
def _survey(generator: Record, ram: Record) -> None:
    """Count each part's elements, grant the reserves in priority while elements last, and measure each note."""
    state, left = generator.state, int(generator.polyphony)
    ports = generator.parts // 16
    for rank in range(generator.parts):
        place = rank // ports
        part = 16 * (rank % ports) + (9 if place == 0 else place - 1 if place <= 9 else place)
        generator.usage[part] = 0
        generator.reserves[part] = min(ram.part[part].element_reserve, left)
        left -= generator.reserves[part]
    for index in range(state.note_limit):
        note = state.notes[index]
        note.level = 0
        if note.state != FREE and note.state != CUT:
            generator.usage[note.part] += note.elements
    for index in range(state.voice_count):
        voice = voice_at(state, index)
        note = state.notes[voice.note]
        rising = voice.rise < 1 and note.state != RELEASED
        note.level = max(note.level, 1.0 if rising else voice.envelope)


@inline
def _is_dying(note: Record) -> bool:
    return note.state == RELEASED or note.level < _FADED


@kernel
def _victim(generator: Record) -> int:
    """Of the notes outside their part's reserve: the quietest that is dying, or else the lowest part's oldest."""
    state, victim, best = generator.state, -1, (0, 0.0, 0)
    for index in range(state.note_limit):
        note = state.notes[index]
        if note.state == FREE or note.state == CUT or generator.usage[note.part] <= generator.reserves[note.part]:
            continue
        dying = _is_dying(note)
        claim = (2, -float(note.level), -note.serial) if dying else (1, float(_rank(note.part)), -note.serial)
        if claim > best:
            victim, best = index, claim
    return victim


@kernel
def allocate_note(generator: Record, ram: Record, part: int, elements: int) -> int:
    """The index of a free note, or -1 if the reserves of other parts leave no room."""
    state = generator.state
    if state.elements + elements > generator.polyphony:
        _survey(generator, ram)
        generator.usage[part] += elements
        while state.elements + elements > generator.polyphony:
            victim = _victim(generator)
            generator.stolen += victim < 0 or not _is_dying(state.notes[victim])
            if victim < 0:
                return -1
            generator.usage[state.notes[victim].part] -= state.notes[victim].elements
            cut_note(state, victim, laws.STEAL_RATE)
    for index in range(MAX_NOTES):
        if state.notes[index].state == FREE:
            return index
    return -1
