"""The XG address map (model ID 4Ch): the manual's tables 1-2 to 1-7, and the rows that later models add."""

import functools

from attrs import evolve

from emu.memory import units
from emu.memory.models import XG, Model
from emu.memory.parameters import Coding, Place, Table
from emu.memory.parameters import Parameter as P
from emu.memory.units import FIRST_AD_PART, OFF, choice, signed, switch
from emu.memory.value_tables import MULTI_EQ_PRESETS

DRUM_NOTES = range(13, 92)
NORMAL, DRUM, FIRST_DRUM_SETUP = 0, 1, 2
"""Part Mode."""
INSERTION, SYSTEM = 0, 1
"""Variation Connection."""
CONTROL_SOURCES = ("MW", "Bend", "CAT", "AC1", "AC2")


def drum_mode(model: Model, part: int, setup: int) -> int:
    """The Part Mode for the first or second drum setup of a part's port. Ports C and D have none of their own."""
    number = 2 * (part // 16) + setup
    return FIRST_DRUM_SETUP + number if number < model.drum_setups else DRUM


def offset(address: int, label: str, unit: str = "", since: int = 1) -> P:
    return P(address, label, 0, 127, 64, signed(unit), since=since)


def semitones(address: int, label: str, default: int = 64) -> P:
    return P(address, label, 0x28, 0x58, default, signed("semitones"))


def on_off(address: int, label: str, default: int = 1, since: int = 1) -> P:
    return P(address, label, 0, 1, default, switch, since=since)


def level(address: int, label: str, default: int = 0) -> P:
    return P(address, label, default=default, show=units.return_level)


def effect_pan(address: int, label: str = "Pan") -> P:
    return P(address, label, 1, 127, 64, units.pan)


def effect_type(address: int, msb: int, label: str = "Type") -> P:
    return P(address, label, 0, 0x3FFF, msb << 7, size=2, action="effect_type")


def _effect_parameters(address: int, numbers: range, size: int = 1) -> list[P]:
    """Their defaults depend on the type, and the RAM stores any value."""
    return [P(address + size * i, f"Parameter {n}", 0, 128**size - 1, size=size) for i, n in enumerate(numbers)]


def _control_depths(address: int) -> list[P]:
    return [offset(address + i, f"{source} Control Depth") for i, source in enumerate(CONTROL_SOURCES)]


def _effect_part(address: int, model: Model) -> P:
    ad_parts = range(FIRST_AD_PART, FIRST_AD_PART + model.ad_parts)
    return P(address, "Part", 0, model.parts - 1, OFF, units.part, also=(*ad_parts, OFF))


def _rcv_channel(model: Model, default: int) -> P:
    return P(0x04, "Rcv Channel", 0, model.parts - 1, default, units.channel, also=(OFF,), action="rcv_channel")


def _controls(address: int, source: str, pitch: int = 64, pmod: int = 0) -> list[P]:
    return [
        semitones(address, f"{source} Pitch Control", pitch),
        P(address + 1, f"{source} Filter Control", default=64, show=signed("cents", 150)),
        P(address + 2, f"{source} Amplitude Control", default=64, show=signed("%", 100 / 64)),
        P(address + 3, f"{source} LFO PMOD Depth", default=pmod),
        P(address + 4, f"{source} LFO FMOD Depth"),
        P(address + 5, f"{source} LFO AMOD Depth"),
    ]


def _two_band_eq(address: int) -> list[P]:
    return [
        P(address, "EQ Bass Gain", default=64, show=signed("dB", 12 / 64), since=3),
        P(address + 1, "EQ Treble Gain", default=64, show=signed("dB", 12 / 64), since=3),
        P(address + 4, "EQ Bass Frequency", 4, 40, 12, units.frequency, since=3),
        P(address + 5, "EQ Treble Frequency", 28, 58, 54, units.frequency, since=3),
    ]


def system(model: Model) -> Table:
    """Table 1-2."""
    rows = [
        P(0x00, "Master Tune", 0, 0x7FF, 0x400, signed("cents", 0.1, 0x400), 4, Coding.NIBBLES),
        P(0x04, "Master Volume", default=127),
        P(0x05, "Master Attenuator", since=2),
        semitones(0x06, "Transpose"),
        P(0x7D, "Drum Setup Reset", 0, model.drum_setups - 1, 0, units.from_one, action="drum_reset", stored=False),
        P(0x7E, "XG System On", 0, 0, show=choice(""), action="xg_on", stored=False),
        P(0x7F, "All Parameter Reset", 0, 0, show=choice(""), action="all_reset", stored=False),
    ]
    return Table("system", XG, [Place("system", "", 0x00, 0x00)], {0x00: 7}, rows)


def information(model: Model) -> Table:
    """Table 1-3."""
    rows = [
        P(0x00, "Model Name", 32, 127, 32, size=14, coding=Coding.TEXT, writable=False),
        P(0x0E, "Not Used", writable=False, name="unused_0e"),
        P(0x0F, "XG Support Level", writable=False),
    ]
    return Table("information", XG, [Place("information", "", 0x01, 0x00)], {0x00: 0x10}, rows)


def reverb(model: Model) -> Table:
    """Table 1-4, first part."""
    rows = [
        effect_type(0x00, 0x01),
        *_effect_parameters(0x02, range(1, 11)),
        level(0x0C, "Return", 64),
        effect_pan(0x0D),
        *_effect_parameters(0x10, range(11, 17)),
    ]
    return Table("reverb", XG, [Place("reverb", "Reverb", 0x02, 0x01)], {0x00: 0x0E, 0x10: 6}, rows)


def chorus(model: Model) -> Table:
    """Table 1-4, second part."""
    rows = [
        effect_type(0x20, 0x41),
        *_effect_parameters(0x22, range(1, 11)),
        level(0x2C, "Return", 64),
        effect_pan(0x2D),
        level(0x2E, "Send To Reverb"),
        *_effect_parameters(0x30, range(11, 17)),
    ]
    return Table("chorus", XG, [Place("chorus", "Chorus", 0x02, 0x01)], {0x20: 0x0F, 0x30: 6}, rows)


def variation(model: Model) -> Table:
    """Table 1-4, third part."""
    rows = [
        effect_type(0x40, 0x05),
        *_effect_parameters(0x42, range(1, 11), size=2),
        level(0x56, "Return", 64),
        effect_pan(0x57),
        level(0x58, "Send To Reverb"),
        level(0x59, "Send To Chorus"),
        P(0x5A, "Connection", 0, 1, INSERTION, choice("Insertion", "System")),
        _effect_part(0x5B, model),
        *_control_depths(0x5C),
        *_effect_parameters(0x70, range(11, 17)),
    ]
    return Table("variation", XG, [Place("variation", "Variation", 0x02, 0x01)], {0x40: 0x21, 0x70: 6}, rows)


def multi_eq(model: Model) -> Table:
    rows = [P(0x00, "Type", 0, 4, 0, choice(*MULTI_EQ_PRESETS), action="eq_type")]
    ranges = ((4, 40), (14, 54), (14, 54), (14, 54), (28, 58))
    for band, ((gain, frequency, q), (low, high)) in enumerate(zip(MULTI_EQ_PRESETS["Flat"], ranges, strict=True), 1):
        rows += [
            P(4 * band - 3, f"Gain {band}", 52, 76, gain, signed("dB")),
            P(4 * band - 2, f"Frequency {band}", low, high, frequency, units.frequency),
            P(4 * band - 1, f"Q {band}", 1, 120, q, units.tenths),
        ]
    rows += [P(4 * band, f"Shape {band}", 0, 1, 0, choice("Shelving", "Peaking")) for band in (1, 5)]
    places = [Place("multi_eq", "Multi EQ", 0x02, 0x40)] if model.generation >= 2 else []
    return Table("multi_eq", XG, places, {0x00: 0x15}, rows)


def insertion(model: Model) -> Table:
    """Parameters 1 to 10 have a one-byte and, on the MU90, a two-byte address. Writing either sets both."""
    rows = [
        effect_type(0x00, 0x49),
        *(evolve(row, action="widen") for row in _effect_parameters(0x02, range(1, 11))),
        _effect_part(0x0C, model),
        *_control_depths(0x0D),
        *_effect_parameters(0x20, range(11, 17)),
        *(
            evolve(row, name=f"wide_{row.name}", action="narrow", since=3)
            for row in _effect_parameters(0x30, range(1, 11), size=2)
        ),
    ]
    places = [Place(f"insertion{n + 1}", f"Insertion {n + 1}", 0x03, n) for n in range(model.insertions)]
    return Table("insertion", XG, places, {0x00: 0x12, 0x20: 6, 0x30: 0x14}, rows)


def display_letter(model: Model) -> Table:
    """Table 1-5, first part."""
    rows = [P(0x00, "Letter", 32, 127, 32, size=0x20, coding=Coding.TEXT, action="show")]
    return Table("display_letter", XG, [Place("display", "Display", 0x06, 0x00)], {0x00: 0x20}, rows, runs_on=True)


def display_bitmap(model: Model) -> Table:
    """Table 1-5, second part. The middle address byte places the tile in a larger picture; the LCD shows tile 0."""
    rows = [P(0x00, "Bitmap", size=0x30, coding=Coding.BYTES, action="show")]
    places = [Place(f"display.{n}" if n else "display", f"Display {n or ''}".strip(), 0x07, n) for n in range(128)]
    return Table("display_bitmap", XG, places, {0x00: 0x30}, rows, runs_on=True)


_RCV_SWITCHES = (
    *("Pitch Bend", "Channel After Touch", "Program Change", "Control Change", "Poly After Touch", "Note Message"),
    *("RPN", "NRPN", "Modulation", "Volume", "Pan", "Expression", "Hold1", "Portamento", "Sostenuto", "Soft Pedal"),
    "Bank Select",
)


@functools.cache
def part(model: Model) -> Table:
    """Table 1-6. Rcv Channel starts at the part's number, and part 10 as a drum part (see `emu.memory.ram`)."""
    modes = choice("Normal", "Drum", "Drums1", "Drums2", "Drums3", "Drums4")
    rows = [
        P(0x00, "Element Reserve", 0, 32, 2),
        P(0x01, "Bank Select MSB", action="bank"),
        P(0x02, "Bank Select LSB", action="bank"),
        P(0x03, "Program Number", show=units.from_one, action="program"),
        _rcv_channel(model, 0),
        P(0x05, "Mono/Poly Mode", 0, 1, 1, choice("Mono", "Poly")),
        P(0x06, "Key On Assign", 0, 2, 1, choice("Single", "Multi", "Inst")),
        P(0x07, "Part Mode", 0, DRUM + model.drum_setups, NORMAL, modes, action="part_mode"),
        semitones(0x08, "Note Shift"),
        P(0x09, "Detune", 0, 0xFF, 0x80, signed("Hz", 0.1, 0x80), 2, Coding.NIBBLES),
        P(0x0B, "Volume", default=100),
        P(0x0C, "Velocity Sense Depth", default=64),
        P(0x0D, "Velocity Sense Offset", default=64),
        P(0x0E, "Pan", default=64, show=units.pan),
        P(0x0F, "Note Limit Low", show=units.key),
        P(0x10, "Note Limit High", default=127, show=units.key),
        P(0x11, "Dry Level", default=127),
        P(0x12, "Chorus Send"),
        P(0x13, "Reverb Send", default=40),
        P(0x14, "Variation Send"),
        offset(0x15, "Vibrato Rate"),
        offset(0x16, "Vibrato Depth"),
        offset(0x17, "Vibrato Delay"),
        offset(0x18, "Filter Cutoff"),
        offset(0x19, "Filter Resonance"),
        offset(0x1A, "EG Attack Time"),
        offset(0x1B, "EG Decay Time"),
        offset(0x1C, "EG Release Time"),
        *_controls(0x1D, "MW", pmod=10),
        *_controls(0x23, "Bend", pitch=0x42),
        *(on_off(0x30 + i, f"Rcv {message}") for i, message in enumerate(_RCV_SWITCHES)),
        *(offset(0x41 + i, f"Scale Tuning {key}", "cents") for i, key in enumerate(units.KEY_NAMES)),
        *_controls(0x4D, "CAT"),
        *_controls(0x53, "PAT"),
        P(0x59, "AC1 Controller Number", 0, 95, 16),
        *_controls(0x5A, "AC1"),
        P(0x60, "AC2 Controller Number", 0, 95, 17),
        *_controls(0x61, "AC2"),
        on_off(0x67, "Portamento Switch", 0),
        P(0x68, "Portamento Time"),
        offset(0x69, "Pitch EG Initial Level"),
        offset(0x6A, "Pitch EG Attack Time"),
        offset(0x6B, "Pitch EG Release Level"),
        offset(0x6C, "Pitch EG Release Time"),
        P(0x6D, "Velocity Limit Low", 1, 127, 1),
        P(0x6E, "Velocity Limit High", 1, 127, 127),
        *_two_band_eq(0x72),
    ]
    places = [Place(f"part{n + 1}", f"Part {n + 1}", 0x08, n) for n in range(model.parts)]
    return Table("part", XG, places, {0x00: 0x29, 0x30: 0x3F, 0x70: 4, 0x74: 0x0C}, rows)


def part_extension(model: Model) -> Table:
    rows = [P(0x10, "Output Select", since=3), offset(0x20, "HPF Cutoff", since=3)]
    places = [place._replace(high=0x0A) for place in part(model).places if model.generation >= 3]
    return Table("part_extension", XG, places, {0x10: 1, 0x20: 2}, rows)


def ad_part(model: Model) -> Table:
    """Its rows stand at the addresses of their namesakes in table 1-6."""
    rows = [
        P(0x00, "Input Gain", 0, 1, 0, choice("Mic", "Line")),
        P(0x01, "Bank Select MSB"),
        P(0x02, "Bank Select LSB"),
        P(0x03, "Program Number", show=units.from_one),
        _rcv_channel(model, OFF),
        P(0x0B, "Volume"),
        effect_pan(0x0E),
        P(0x11, "Dry Level", default=127),
        P(0x12, "Chorus Send"),
        P(0x13, "Reverb Send"),
        P(0x14, "Variation Send"),
        on_off(0x32, "Rcv Program Change", 0),
        on_off(0x33, "Rcv Control Change"),
        on_off(0x35, "Mute", 0, since=3),
        on_off(0x39, "Rcv Volume"),
        on_off(0x3A, "Rcv Pan"),
        on_off(0x3B, "Rcv Expression"),
        on_off(0x40, "Rcv Bank Select", 0),
        P(0x59, "AC1 Controller Number", 0, 95, 16),
        P(0x60, "AC2 Controller Number", 0, 95, 17),
    ]
    places = [Place(f"ad{n + 1}", f"A/D {n + 1}", 0x10, n) for n in range(model.ad_parts)]
    return Table("ad_part", XG, places, {0x00: 0x15, 0x30: 0x31}, rows)


def ad_system(model: Model) -> Table:
    places = [Place("ad_system", "A/D", 0x11, 0x00)] if model.generation >= 3 else []
    return Table("ad_system", XG, places, {0x00: 1}, [P(0x00, "Mono/Stereo", 0, 1, 0, choice("Mono", "Stereo"))])


def drum(model: Model) -> Table:
    """Table 1-7. The defaults here are those of a key that the kit lacks (see `emu.memory.catalogues.kits`)."""
    rows = [
        offset(0x00, "Pitch Coarse", "semitones"),
        offset(0x01, "Pitch Fine", "cents"),
        P(0x02, "Level", default=127),
        P(0x03, "Alternate Group", show=choice("Off")),
        P(0x04, "Pan", default=64, show=units.pan),
        P(0x05, "Reverb Send", default=127),
        P(0x06, "Chorus Send", default=127),
        P(0x07, "Variation Send", default=127),
        P(0x08, "Key Assign", 0, 1, 0, choice("Single", "Multi")),
        on_off(0x09, "Rcv Note Off", 0),
        on_off(0x0A, "Rcv Note On"),
        offset(0x0B, "Filter Cutoff"),
        offset(0x0C, "Filter Resonance"),
        offset(0x0D, "EG Attack Rate"),
        offset(0x0E, "EG Decay1 Rate"),
        offset(0x0F, "EG Decay2 Rate"),
        *_two_band_eq(0x20),
        P(0x40, "Output Select", since=3),
        offset(0x50, "HPF Cutoff", since=3),
        P(0x60, "Velocity Pitch Sense", 48, 80, 64, signed(), since=3),
        P(0x61, "Velocity LPF Cutoff Sense", 48, 80, 64, signed(), since=3),
    ]
    places = [
        Place(f"drum{n + 1}.{note}", f"Drum Setup {n + 1} Note {note}", 0x30 + n, note)
        for n in range(model.drum_setups)
        for note in DRUM_NOTES
    ]
    return Table("drum", XG, places, {0x00: 0x10, 0x20: 0x0E, 0x40: 1, 0x50: 2, 0x60: 2}, rows)


# Both in the order of a dump. Drum setups follow the parts, because selecting a kit initialises them.
AUDIO_TABLES = (system, reverb, chorus, variation, multi_eq, insertion, part, part_extension, ad_part, ad_system, drum)
OTHER_TABLES = (information, display_letter, display_bitmap)
