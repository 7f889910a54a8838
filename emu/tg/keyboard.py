"""Plays the key events: strikes, releases, holds and cuts notes."""

import math

from emu.kernel.jit import inline, kernel
from emu.kernel.lanes import clear_lane
from emu.kernel.records import Record
from emu.kernel.simd import load, store
from emu.memory.work_area import NO_SOURCE, KeyEvent
from emu.memory.xg_map import DRUM_NOTES, FIRST_DRUM_SETUP
from emu.tg import laws
from emu.tg.allocator import allocate_note, cut_note
from emu.tg.controls import DRUM_NOTE_COUNT, aim_voice, holds_kit, transposition
from emu.tg.state import CUT, DOWN, FREE, HELD, MAX_VOICES, RELEASED
from emu.tg.voices import play_wave, remove_voice, voice_at, zones_of
from emu.tg.zone import start_voice

_SINGLE, _BY_INSTRUMENT = 0, 2
_FIRST_DRUM_NOTE = DRUM_NOTES.start
_MAX_VOICES_PER_NOTE = 32
_NOTE_ON, _LEGATO, _NOTE_OFF, _ALL_NOTES_OFF, _HOLD, _SOSTENUTO, _ALL_SOUND_OFF = map(int, KeyEvent)


@kernel
def play_event(generator: Record, ram: Record, event: Record, stems: int) -> None:
    state, kind = generator.state, event.kind
    if kind <= _LEGATO:
        if kind == _NOTE_ON or not _slur(generator, ram, event, stems):
            _strike(generator, ram, event, stems)
        return
    only = _oldest_down(state, event.part, event.key) if kind == _NOTE_OFF else 0
    for index in range(max(only, 0), only + 1 if kind == _NOTE_OFF else state.note_limit):
        note = state.notes[index]
        if note.state == FREE or note.part != event.part:
            continue
        was = note.state
        if kind == _ALL_SOUND_OFF:
            cut_note(state, index, laws.STEAL_RATE)
        elif kind == _SOSTENUTO:
            note.sostenuto = event.value and was == DOWN
        elif kind == _HOLD:
            if event.value and was == RELEASED and not note.is_drum:  # the damper catches a note that is dying
                note.state = HELD
        elif was == DOWN and (note.setup.rcv_note_off or not note.is_drum):
            note.state = HELD
        if kind != _ALL_SOUND_OFF and kind != _SOSTENUTO:
            note.damper = event.value
        if note.state == HELD and not note.damper and not note.sostenuto:
            note.state = RELEASED
        if (note.state == RELEASED) != (was == RELEASED) and note.state != CUT:
            _follow_state(generator, ram, index, stems)


@kernel
def _oldest_down(state: Record, part: int, key: int) -> int:
    oldest = -1
    for index in range(state.note_limit):
        note = state.notes[index]
        is_down = note.state == DOWN and note.part == part and note.key == key
        if is_down and (oldest < 0 or note.serial < state.notes[oldest].serial):
            oldest = index
    return oldest


@kernel
def _follow_state(generator: Record, ram: Record, index: int, stems: int) -> None:
    state = generator.state
    note = state.notes[index]
    part = ram.part[note.part]
    for each in range(state.voice_count):
        voice = voice_at(state, each)
        if voice.note != index:
            continue
        aim_voice(generator, ram, voice, state.routes[each], stems)
        if note.state != RELEASED:
            continue
        if voice.age == 0:  # a note of no length gets the block of attack that a cable would have given it
            voice.rise = min(voice.rise_rate, 1.0) if voice.delay == 0 else 0.0
            voice.mod_rise = min(voice.mod_rise_rate, 1.0) if voice.mod_delay == 0 else 0.0
        voice.mod_rise_rate, voice.mod_decay_age, voice.mod_sustain = 0, 0, 1
        if not note.is_drum and part.pitch_eg_release_level != 64:
            _aim_pitch_eg(voice, (part.pitch_eg_release_level - 64) * laws.PITCH_EG_CENTS, part.pitch_eg_release_time)
        wave = zones_of(generator.sounds[note.sound])[voice.zone].release_wave
        if wave.address:
            play_wave(voice, wave)
            voice.on_release_wave = 1
            voice.position = min(voice.position, wave.end)


@inline
def _aim_pitch_eg(voice: Record, cents: float, time: int) -> None:
    voice.pitch_eg_target = cents
    voice.pitch_eg_rate = abs(cents - voice.pitch_eg) / laws.PITCH_EG_BLOCKS[time]


@kernel
def _slur(generator: Record, ram: Record, event: Record, stems: int) -> bool:
    """Portamento Control: the note that is down on the source key glides to the new one, with no new attack."""
    state = generator.state
    index = _oldest_down(state, event.part, event.source)
    if index < 0 or state.notes[index].is_drum:
        return False
    state.notes[index].key = event.key
    for each in range(state.voice_count):
        voice = voice_at(state, each)
        if voice.note == index:
            cents = (event.key - event.source) * voice.scale_tuning
            voice.own_pitch += cents
            voice.glide -= cents
            aim_voice(generator, ram, voice, state.routes[each], stems)
    return True


@kernel
def _make_way(state: Record, part: Record, event: Record, is_drum: int, setup: Record) -> None:
    """Cut the notes that the new one replaces: by Mono mode, Key Assign or Alternate Group."""
    assign = setup.key_assign if is_drum and part.key_on_assign == _BY_INSTRUMENT else part.key_on_assign
    mono = not is_drum and not part.mono_poly_mode
    group = setup.alternate_group if is_drum else 0
    for index in range(state.note_limit):
        note = state.notes[index]
        if note.state == FREE or note.part != event.part:
            continue
        same_key = note.key == event.key
        in_group = group != 0 and note.is_drum != 0 and note.setup.alternate_group == group
        if mono or in_group or (same_key and assign == _SINGLE):
            cut_note(state, index, laws.CUT_RATE)


@kernel
def _strike(generator: Record, ram: Record, event: Record, stems: int) -> None:
    state, sound, part = generator.state, generator.sounds[event.sound], ram.part[event.part]
    setup, setup_page, place = sound.defaults, -1, event.key - _FIRST_DRUM_NOTE
    if sound.is_drum and part.part_mode >= FIRST_DRUM_SETUP and 0 <= place < DRUM_NOTE_COUNT:
        page = (part.part_mode - FIRST_DRUM_SETUP) * DRUM_NOTE_COUNT + place
        if holds_kit(ram, page, sound):
            setup, setup_page = ram.drum[page], page
    if sound.is_drum and not setup.rcv_note_on:
        return
    _make_way(state, part, event, sound.is_drum, setup)
    elements = min(sound.elements, generator.polyphony)
    index = allocate_note(generator, ram, event.part, elements)
    if index < 0:
        return

    note = state.notes[index]
    note.part, note.key, note.sound, note.soft = event.part, event.key, event.sound, event.soft
    note.is_drum, note.setup_page, note.default_level = sound.is_drum, setup_page, max(sound.defaults.level, 1)
    note.setup = setup
    note.velocity = min(
        max(event.value * part.velocity_sense_depth // 64 + 2 * (part.velocity_sense_offset - 64), 1), 127
    )
    note.shift = transposition(ram, note)
    note.first_shift = 0 if note.is_drum else note.shift  # a drum keeps its key, and changes its pitch
    state.random = (179 * state.random + 17) % 256
    note.random_pan = max(state.random // 2, 1)
    note.state, note.serial, note.elements, note.sostenuto, note.damper = DOWN, state.serial, elements, 0, 0
    _start_voices(generator, ram, index, event.source, stems)
    if note.voices:
        state.serial += 1
        state.elements += elements
        state.note_limit = max(state.note_limit, index + 1)
    else:
        note.state = FREE


@kernel
def _start_voices(generator: Record, ram: Record, index: int, source: int, stems: int) -> None:
    state = generator.state
    note = state.notes[index]
    part, zones = ram.part[note.part], zones_of(generator.sounds[note.sound])
    key = 60 if note.is_drum else note.key + note.shift
    while key < 0 or key > 127:
        key += 12 if key < 0 else -12
    for number in range(len(zones)):
        zone = zones[number]
        if not (zone.key_low <= key <= zone.key_high and zone.velocity_low <= note.velocity <= zone.velocity_high):
            continue
        if state.voice_count == MAX_VOICES or note.voices == _MAX_VOICES_PER_NOTE:
            return
        voice, routes = voice_at(state, state.voice_count), state.routes[state.voice_count]
        state.voice_count += 1
        note.voices += 1
        clear_lane(voice)  # a spare lane of a group in use has been ageing with the others
        voice.note, voice.zone = index, number
        start_voice(generator, voice, zone, note, key, note.velocity)
        if source != NO_SOURCE:
            voice.glide = (source - note.key) * voice.scale_tuning
        if not note.is_drum:
            voice.pitch_eg = (part.pitch_eg_initial_level - 64) * laws.PITCH_EG_CENTS
            _aim_pitch_eg(voice, 0.0, part.pitch_eg_attack_time)
        aim_voice(generator, ram, voice, routes, stems)
        _settle(voice, routes)


@inline
def _settle(voice: Record, routes: Record) -> None:
    """A new voice starts at its targets. Its LFOs are timed to cross zero when their delays end."""
    voice.tuning, voice.cutoff, voice.damping = voice.tuning_target, voice.cutoff_target, voice.damping_target
    voice.bass_gain, voice.treble_gain = voice.bass_gain_target, voice.treble_gain_target
    voice.lfo_phase = -math.floor(voice.vibrato_delay) * voice.lfo_rate
    voice.mod_lfo_phase = -math.floor(voice.mod_lfo_delay) * voice.mod_lfo_rate
    store(routes.gain, 0, load(routes.target, 0))
    routes.level = 0


@kernel
def drop_unheard(state: Record) -> None:
    """Remove the voices that were cut before they made a sound, so that a flood of notes cannot fill the pool."""
    for index in range(state.voice_count - 1, -1, -1):
        voice = voice_at(state, index)
        if voice.age == 0 and state.notes[voice.note].state == CUT:
            remove_voice(state, index)
