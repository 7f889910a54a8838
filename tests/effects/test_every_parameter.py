"""Driven by the address map: each row of each effect block, the Multi EQ and the A/D parts moves the sound."""

import functools
import re

import pytest

from emu.memory.address_map import address_map
from emu.memory.catalogues.effect_types import block_of, effect_types_of
from emu.memory.models import MU90R, larger_models
from tests.effects.bench import box, noise
from tests.support.measure import difference

TABLES = ("reverb", "chorus", "variation", "insertion", "multi_eq", "ad_part", "ad_system")
NOT_HEARD = (
    r".*\.unused.*",
    r"(reverb|chorus)\.parameter(10|16)|chorus\.parameter5",  # Dry/Wet is for an insertion, and no type has the others
    r"ad\d\.(bank_select_.sb|program_number|rcv_program_change|rcv_bank_select)",  # presets that no source lists
)
SIGNAL = noise(0.1)
MESSAGES = bytes.fromhex("B0 01 7F 10 7F 11 7F E0 7F 7F D0 7F B1 07 40 0A 40 0B 40")

SYSTEM = {"variation.connection": 1, "variation.type": "Chorus 1", "{ad}.variation_send": 127, "{ad}.dry_level": 0}
ONLY_WET = {"variation.connection": 1, "ad1.dry_level": 0, "ad2.dry_level": 0}
# What a row needs around it. The first pattern that fits counts.
CONTEXT = {
    r".*_control_depth": {"{page}.type": "Tremolo", "{page}.part": 0, "ad1.volume": 0, "ad2.volume": 0},
    r"(variation|insertion\d)\.(type|part|connection)": {"{page}.type": "Distortion", "{page}.part": 64},
    r"insertion.*|variation\.parameter\d+": {"{page}.part": 64, "ad_system.mono_stereo": 1, "ad1.pan": 64},
    r"(reverb|chorus).*": ONLY_WET | {"ad1.{page}_send": 127},
    r"variation.*|ad\d\.(dry_level|variation_send)": SYSTEM,
    r"multi_eq.*": {f"multi_eq.gain{band}": 70 for band in range(1, 6)} | {"multi_eq.frequency1": 30},
    r"ad\d\.ac._controller_number": {"{ad}.rcv_channel": 0, "variation.type": "Tremolo", "variation.part": "{number}"}
    | {"variation.ac1_control_depth": 80, "variation.ac2_control_depth": 80},
    r"ad\d\.rcv_.*": {"{ad}.rcv_channel": 1},
    r"ad_system.*": {"ad1.pan": 64},
    r".*": {},
}
# A type with no long delay, for each number of an effect parameter.
TYPES = {"reverb": ["White Room"], "chorus": ["Chorus 1"]} | dict.fromkeys(
    ("variation", "insertion"), ("Chorus 1", "Distortion", "Delay L,R")
)


def first_pages():
    """Each page on the MU90R, which has all of their rows, or else on the first model that has it."""
    found = {}
    for model in (MU90R, *larger_models(MU90R)):
        for table in TABLES:
            found = {page.name: (model, page) for page in address_map(model).pages[table]} | found
    return found.values()


def context_of(model, page, row):
    name, ad = f"{page.name}.{row.name}", page.name if page.rows.table.name == "ad_part" else "ad1"
    pattern = next(pattern for pattern in CONTEXT if re.fullmatch(pattern, name))
    settings = {key.format(page=page.name, ad=ad): value for key, value in CONTEXT[pattern].items()}
    settings |= {key: 64 + page.index for key, value in settings.items() if value == "{number}"}
    if match := re.search(r"parameter(\d+)", row.name):
        block = block_of(page.name)
        named = {effect.name: effect for effect in effect_types_of(model, block).values()}
        effect = next(named[each] for each in TYPES[block] if int(match[1]) in named[each].kind.parameters)
        settings[f"{page.name}.type"] = effect.code
        for number, meaning in effect.kind.parameters.items():
            awake = 76 if meaning.unit == "dB" else 5 if meaning.unit == "ms" else None
            settings |= {f"{page.name}.parameter{number}": awake} if awake else {}
    return settings


@functools.lru_cache(maxsize=4)
def heard(model, *settings):
    device = box(dict(settings), model.name)
    device.send(MESSAGES + b"\x90\x45\x64" * (("ad1.volume", 0) in settings))
    return device.render(len(SIGNAL), SIGNAL)


@pytest.mark.parametrize(("model", "page"), first_pages(), ids=lambda each: each.name)
def test_each_row_is_heard(model, page):
    def is_heard(row):
        name, context = f"{page.name}.{row.name}", context_of(model, page, row)
        reference = heard(model, *context.items())
        changed = (heard(model, *(context | {name: value}).items()) for value in (row.high, row.low))
        return any(difference(audio, reference) > -40 for audio in changed)

    rows = [row for row in page.rows.named.values() if not re.fullmatch("|".join(NOT_HEARD), f"{page.name}.{row.name}")]
    assert [row.name for row in rows if not is_heard(row)] == []
