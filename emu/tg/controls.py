"""Reads the RAM: turns a part's and a drum's parameters and controllers into the targets that its voices move to."""

import math

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.memory.work_area import GM2_FMOD_CENTS, GM2_PMOD_CENTS
from emu.memory.xg_map import DRUM_NOTES
from emu.tg import laws
from emu.tg.mixer import aim_routes, insert_of
from emu.tg.state import CUT, RELEASED

DRUM_NOTE_COUNT = len(DRUM_NOTES)


@inline
def _word(data: Record) -> int:
    return data[0] * 128 + data[1]


@inline
def _offset_sum(first: int, second: int) -> int:
    return min(max(first + second - 64, 0), 127)


@kernel
def _add_source(matrix: Record, control: Record, position: float) -> None:
    matrix.pitch += 100 * (control.pitch - 64) * position
    matrix.filter += 150 * (control.filter - 64) * position
    matrix.amplitude += (control.amplitude - 64) / 64 * position
    matrix.pmod += control.pmod * abs(position)
    matrix.fmod += control.fmod * abs(position)
    matrix.amod += control.amod * abs(position)


@kernel
def sum_matrix(matrix: Record, part: Record, live: Record) -> None:
    matrix.pitch = matrix.filter = matrix.amplitude = matrix.pmod = matrix.fmod = matrix.amod = 0
    _add_source(matrix, part.mw, live.modulation / 127)
    _add_source(matrix, part.bend, (_word(live.bend) - 8192) / 8192)
    _add_source(matrix, part.cat, live.channel_pressure / 127)
    _add_source(matrix, part.ac1, live.ac1 / 127)
    _add_source(matrix, part.ac2, live.ac2 / 127)


@inline
def holds_kit(ram: Record, setup_page: int, sound: Record) -> bool:
    """Whether the drum setup with this page was loaded with the kit of this sound."""
    held = ram.setup_kit[setup_page // DRUM_NOTE_COUNT]
    return not held.known or (held.msb == sound.kit[0] and held.program == sound.kit[1])


@inline
def transposition(ram: Record, note: Record) -> int:
    shift = ram.part[note.part].note_shift - 64 if ram.master.shifts_drums or not note.is_drum else 0
    semitones = shift + ram.controllers[note.part].coarse_tuning - 64
    return semitones if note.is_drum else semitones + ram.system.transpose - 64


@kernel
def aim_voice(generator: Record, ram: Record, voice: Record, routes: Record, stems: int) -> None:
    note = generator.state.notes[voice.note]
    part, matrix = ram.part[note.part], generator.matrices[note.part]
    pressure = ram.key_pressure[note.part].keys[note.key]
    if pressure and not note.is_drum:
        generator.matrices[-1] = matrix
        matrix = generator.matrices[-1]
        _add_source(matrix, part.pat, pressure / 127)
    _aim_pitch(ram, voice, note, part, matrix)
    _aim_lfo(voice, note, part, matrix, ram.controllers[note.part].gm2_depths)
    _aim_filter(voice, note, part, matrix, generator.resonance_scale)
    _aim_envelope(voice, note, part)
    _aim_mod_envelope(voice, note, part)
    _aim_eq(voice, note, part, ram.part_extension[note.part].hpf_cutoff)

    gain = voice.own_gain * max(1.0 + matrix.amplitude, 0.0)
    pan, sends = 0, (1.0, 1.0, 1.0)
    if note.is_drum:
        setup = note.setup
        gain *= (setup.level / note.default_level) ** 2
        pan = (setup.pan if setup.pan else note.random_pan) - 64
        sends = (setup.reverb_send / 127, setup.chorus_send / 127, setup.variation_send / 127)
    if part.pan == 0 and insert_of(ram, note.part) < 0:
        pan = note.random_pan - 64
    aim_routes(routes, ram, part, note.part, gain, pan, voice.own_pan, sends, stems)


@kernel
def _aim_pitch(ram: Record, voice: Record, note: Record, part: Record, matrix: Record) -> None:
    if note.state < RELEASED:  # a change of key is not meant for the last chord's tail
        note.shift = transposition(ram, note)
    tune = ram.system.master_tune
    cents = matrix.pitch + 100 * (note.shift - note.first_shift)
    cents += (tune[1] * 256 + tune[2] * 16 + tune[3] - 1024) / 10
    cents += (_word(ram.controllers[note.part].fine_tuning) - 8192) * 100 / 8192
    cents += (part.detune[0] * 16 + part.detune[1] - 128) * laws.DETUNE_CENTS
    if note.is_drum:
        cents += 100 * (note.setup.pitch_coarse - 64) + note.setup.pitch_fine - 64
        cents += (note.setup.velocity_pitch_sense - 64) * (note.velocity - 64) * laws.DRUM_PITCH_SENSE
    else:
        cents += part.scale_tuning[note.key % 12] - 64
    voice.tuning_target = cents
    voice.glide_rate = laws.GLIDE_RATE[part.portamento_time]


@inline
def _chosen(own: float, table: np.ndarray, value: int) -> float:
    """Below 64 the smaller of the table's value and the voice's own wins, and above it the larger."""
    return own if value == 64 else min(own, table[value]) if value < 64 else max(own, table[value])


@kernel
def _aim_lfo(voice: Record, note: Record, part: Record, matrix: Record, is_gm2: bool) -> None:
    voice.lfo_rate = _chosen(voice.own_vibrato_rate, laws.VIBRATO_RATE, part.vibrato_rate)
    depth, delay = (64, 64) if note.is_drum else (int(part.vibrato_depth), int(part.vibrato_delay))
    cents = max(abs(voice.own_vibrato) * laws.VIBRATO_DEPTH_SCALE[depth], laws.VIBRATO_DEPTH[depth])
    voice.vibrato = math.copysign(cents, voice.own_vibrato)
    voice.vibrato_delay = _chosen(voice.own_vibrato_delay, laws.VIBRATO_DELAY, delay)
    index = min(matrix.pmod, 126.999)
    below = laws.PMOD_CENTS[int(index)]
    voice.pmod = below + (laws.PMOD_CENTS[int(index) + 1] - below) * (index - int(index))
    voice.fmod = min(matrix.fmod, 127.0) * laws.FMOD_CENTS
    if is_gm2:
        voice.pmod, voice.fmod = index * GM2_PMOD_CENTS, min(matrix.fmod, 127.0) * GM2_FMOD_CENTS
    voice.amod = min(matrix.amod, 127.0) * laws.AMOD_OCTAVES


@kernel
def _aim_filter(voice: Record, note: Record, part: Record, matrix: Record, resonance_scale: float) -> None:
    offset = matrix.filter + (part.filter_cutoff - 64) * laws.CUTOFF_CENTS_PER_STEP - note.soft * laws.SOFT_PEDAL_CENTS
    resonance = int(part.filter_resonance)
    if note.is_drum:
        offset += (note.setup.filter_cutoff - 64) * laws.CUTOFF_CENTS_PER_STEP
        offset += (note.setup.velocity_lpf_cutoff_sense - 64) * (note.velocity - 64) * laws.DRUM_CUTOFF_SENSE
        resonance = _offset_sum(resonance, note.setup.filter_resonance)
    resonance = min(resonance, 64 + math.ceil((resonance - 64) * resonance_scale))
    # The chip's filter closes from 7,350 Hz, but a zone's may stand far above that, where a few steps would not be
    # heard. So the more the filter is asked to do, the nearer to the chip's top the zone's cutoff is brought.
    demand = max(-offset, 0.0) + voice.fmod + 50 * max(resonance - 64, 0)
    ceiling = max(laws.OPEN_CUTOFF - demand, laws.CHIP_TOP_CUTOFF)
    voice.cutoff_limit = laws.CUTOFF_LIMIT[resonance]
    voice.cutoff_target = min(min(voice.own_cutoff, ceiling) + offset, voice.cutoff_limit)
    own = min(voice.own_damping * laws.DAMPING_SCALE[resonance], 1.5)
    voice.damping_target = min(own, laws.RESONANCE_DAMPING[resonance])


@inline
def _attack(own_blocks: float, part: Record) -> float:
    return max(own_blocks / laws.FASTER[part.eg_attack_time], laws.LEAST_ATTACK[part.eg_attack_time])


@inline
def _release(own_rate: float, part: Record) -> float:
    return min(own_rate * laws.FASTER[part.eg_release_time], laws.FASTEST_RELEASE[part.eg_release_time])


@kernel
def _aim_envelope(voice: Record, note: Record, part: Record) -> None:
    attack = _attack(voice.own_attack, part)
    scale, added = laws.DECAY_SCALE[part.eg_decay_time], laws.ADDED_DECAY[part.eg_decay_time]
    decay1 = decay2 = voice.own_decay * scale
    hold, sustain, release, added1 = voice.own_hold / max(scale, 1.0), voice.own_sustain, voice.own_release, added
    if note.is_drum:
        setup = note.setup
        attack = attack / max(laws.DRUM_RATE_SCALE[setup.eg_attack_rate], 1.0)
        attack += laws.DRUM_ADDED_ATTACK[setup.eg_attack_rate]
        slower1 = min(laws.DRUM_RATE_SCALE[setup.eg_decay1_rate], 1.0)
        slower2 = min(laws.DRUM_RATE_SCALE[setup.eg_decay2_rate], 1.0)
        hold /= max(laws.DRUM_RATE_SCALE[max(setup.eg_decay1_rate, setup.eg_decay2_rate)], 1.0)
        decay1, decay2, release = decay1 * slower1, decay2 * slower2, laws.DRUM_RELEASE
        added1 += laws.DRUM_ADDED_DECAY[setup.eg_decay1_rate]
        added += laws.DRUM_ADDED_DECAY[setup.eg_decay2_rate]
        if voice.loop_length and not setup.rcv_note_off:  # nothing else would ever end it
            decay2 = max(decay2, laws.LOOPED_DRUM_DECAY)
            added = max(added, laws.LOOPED_DRUM_SUSTAIN_DECAY * (voice.own_sustain < 10))
    voice.rise_rate = 1 / attack
    voice.hold, voice.sustain = hold, sustain
    voice.decay1_rate, voice.decay2_rate = decay1 + added1, decay2 + added
    voice.early_sustain_rate, voice.sustain_rate = added1, added
    if note.state == RELEASED:
        voice.release_rate = _release(release, part)
    elif note.state != CUT:
        voice.release_rate = 0


@kernel
def _aim_mod_envelope(voice: Record, note: Record, part: Record) -> None:
    """The part's three times act on the filter's and the pitch's envelope too.

    One whose attack is instant stands for an envelope that starts at its peak, so Attack Time has nothing to slow.
    """
    if note.state == RELEASED:
        voice.mod_fall_rate = _release(voice.own_mod_release * laws.FULL_FALL, part) / laws.FULL_FALL
    elif voice.mod_rise_rate > 0:  # until the first release
        voice.mod_fall_rate = voice.own_mod_decay * laws.DECAY_SCALE[part.eg_decay_time]
        if voice.own_mod_attack > laws.INSTANT_ATTACK:
            attack = _attack(voice.own_mod_attack, part)
            voice.mod_rise_rate, voice.mod_decay_age = 1 / attack, voice.mod_delay + attack + voice.own_mod_hold


@kernel
def _aim_eq(voice: Record, note: Record, part: Record, hpf: int) -> None:
    """First-order shelves, which reach half of their gain at their frequency. A drum has only its key's."""
    bass, treble, hpf = int(part.eq_bass_gain), int(part.eq_treble_gain), int(hpf)
    bass_hz, treble_hz = part.eq_bass_frequency, part.eq_treble_frequency
    if note.is_drum:
        setup = note.setup
        bass, treble, hpf = int(setup.eq_bass_gain), int(setup.eq_treble_gain), _offset_sum(hpf, setup.hpf_cutoff)
        bass_hz, treble_hz = setup.eq_bass_frequency, setup.eq_treble_frequency
    if bass != 64 or treble != 64 or hpf > 64 or voice.eq_on:
        voice.eq_on = 1
        voice.bass_gain_target, voice.treble_gain_target = laws.EQ_GAIN[bass] - 1, laws.EQ_GAIN[treble] - 1
        voice.bass_k = _one_pole(laws.EQ_TANGENT[bass_hz] / math.sqrt(laws.EQ_GAIN[bass]))
        voice.treble_k = _one_pole(laws.EQ_TANGENT[treble_hz] * math.sqrt(laws.EQ_GAIN[treble]))
        voice.hpf_k = _one_pole(laws.HPF_TANGENT[hpf])


@inline
def _one_pole(tangent: float) -> float:
    return tangent / (1 + tangent)
