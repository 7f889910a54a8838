"""The voice catalogue of every mode."""

import functools

import attrs

from emu.memory.datafiles import read_rows
from emu.memory.models import Model

SFX_BANK, GM2_BANK = 64, 121
NATIVE_SET, BASIC_SET = 126, 127
"""On a model with a Voice Map: the bank LSBs, and the kits' programs, of the two sets between which it chooses."""


@attrs.define(eq=False)
class Voice:
    number: int  # its place in `all_voices()`
    mode: str  # "xg", "tg300b" (whose banks 126 and 127 are also those of C/M mode) or "doc"
    msb: int
    lsb: int
    program: int
    name: str
    elements: int
    generations: range
    mu90_name: str = ""
    like: "Voice | None" = None  # the XG voice that one of another mode sounds as

    @property
    def slot(self) -> str:
        return f"{self.mode}/{self.msb}/{self.lsb}/{self.program}"

    def name_on(self, model: Model) -> str:
        return self.mu90_name if self.mu90_name and model.generation >= 3 else self.name


@functools.cache
def all_voices() -> tuple[Voice, ...]:
    voices: list[Voice] = []
    xg = {}
    for msb, lsb, program, name, elements, since, mu90_name in read_rows(__file__, "voices_xg.tsv"):
        numbers = int(msb), int(lsb), int(program)
        voices.append(Voice(len(voices), "xg", *numbers, name, int(elements), range(int(since), 99), mu90_name))
        xg[f"{msb}/{lsb}/{program}"] = voices[-1]
    for mode, msb, program, name, since, until, like in read_rows(__file__, "voices_other.tsv"):
        generations = range(int(since), int(until) + 1)
        voices.append(
            Voice(len(voices), mode, int(msb), 0, int(program), name, xg[like].elements, generations, like=xg[like])
        )
    return tuple(voices)


@functools.cache
def voices_of(model: Model, mode: str) -> dict[tuple[int, int, int], Voice]:
    """By bank MSB, bank LSB and program."""
    bank_mode = {"performance": "xg", "cm": "tg300b"}.get(mode, mode)
    return {
        (voice.msb, voice.lsb, voice.program): voice
        for voice in all_voices()
        if voice.mode == bank_mode and model.generation in voice.generations and (mode != "cm" or voice.msb >= 126)
    }


@functools.cache
def variation_banks(model: Model) -> frozenset[int]:
    """The bank LSBs that hold any XG voice."""
    banks = frozenset(lsb for msb, lsb, _ in voices_of(model, "xg") if msb == 0)
    return banks | {BASIC_SET} if NATIVE_SET in banks else banks


@functools.cache
def _gm2_voices() -> dict[tuple[int, int], Voice]:
    """By program and variation, the XG voice that plays each."""
    by_slot = {voice.slot: voice for voice in all_voices()}
    rows = read_rows(__file__, "voices_gm2.tsv")
    return {(int(program), int(variation)): by_slot[f"xg/{like}"] for program, variation, _, like in rows}


def find_voice(model: Model, mode: str, slot: tuple[int, int, int]) -> Voice | None:
    """Also in the banks that play other banks' voices: GM2's, and the Voice Map's sets where they match bank 0."""
    voices, (msb, lsb, program) = voices_of(model, mode), slot
    is_xg = mode in ("xg", "performance")
    if is_xg and msb == GM2_BANK and model.gm2:
        return _gm2_voices().get((program, lsb)) if lsb else voices[0, 0, program]
    in_a_set = is_xg and msb == 0 and lsb >= NATIVE_SET and lsb in variation_banks(model)
    return voices.get(slot) or (voices[0, 0, program] if in_a_set else None)
