"""Brings the fields and arrays of an older saved state to the layout of this release."""

from typing import Any

import attrs
import numpy as np

from emu.memory.models import MODES, Model
from emu.memory.work_area import CHANNELS, CONTROLLERS, FIRST_AD_INDEX, LATCHES, SETUP_KIT
from emu.midi import old_performances
from emu.midi.clock import Clock

LAYOUT = 3
"""A state that names no layout has the first, which had room for 32 parts and two insertions. The second kept the mode
and the parts' latches outside the RAM, and the performances in a layout of our own."""

_PARTS = 32


def migrate(model: Model, fields: dict[str, Any], arrays: dict[str, np.ndarray]) -> None:
    _add_fields(model, fields)
    _drop_effect_tails(arrays)
    if fields.setdefault("layout", 1) == 1:
        _move_ad_parts(fields["memory"])
        if "ahead" in arrays:  # the mix, and then the stems, of which a model now has only its own parts'
            arrays["ahead"] = np.delete(arrays["ahead"], slice(1 + model.parts, 1 + _PARTS), axis=0)
    if fields["layout"] <= 2:
        _move_latches(model, fields)
        _move_performances(model, fields["memory"])
        fields["layout"] = 3


def _add_fields(model: Model, fields: dict[str, Any]) -> None:
    """Each as the device behaved before it had them."""
    fields["options"] = {"timing": "instant", "voicing": "off"} | fields["options"]
    fields.setdefault("cables", None)
    fields["cursor"].setdefault("mutes_before_solo", 0)
    fields.setdefault("clock", attrs.asdict(Clock()))
    fields.setdefault("sensing_deadlines", [fields.pop("sensing_deadline", None)] * model.ports)
    for place in SETUP_KIT.places:
        fields["memory"].setdefault(f"{place.name}.known", "00")


def _move_ad_parts(memory: dict[str, str]) -> None:
    """In the work area they follow the parts."""
    for old, new in enumerate(range(FIRST_AD_INDEX, CHANNELS), _PARTS):
        for row in CONTROLLERS.parameters:
            if value := memory.pop(f"controllers{old + 1}.{row.name}", None):
                memory[f"controllers{new + 1}.{row.name}"] = value
    muted = bytes.fromhex(memory["panel1.muted"])
    memory["panel1.muted"] = (muted[:_PARTS].ljust(FIRST_AD_INDEX, b"\0") + muted[_PARTS:]).hex()


def _move_latches(model: Model, fields: dict[str, Any]) -> None:
    """Where a latch was -1 for none, it now has a flag."""
    memory, flags = fields["memory"], {"has_msb": "latched_msb", "has_lsb": "latched_lsb", "has_source": "source_key"}
    memory["unit1.mode"] = f"{MODES.index(fields.pop('mode')):02x}"
    memory["unit1.performance_slot"] = f"{fields.pop('performance_slot'):02x}"
    for index, part in zip([*range(model.parts), *range(FIRST_AD_INDEX, CHANNELS)], fields["parts"], strict=False):
        for row in LATCHES.parameters:
            value = part[flags[row.name]] >= 0 if row.name in flags else max(part[row.name], 0)
            memory[f"latches{index + 1}.{row.name}"] = f"{value:02x}"
    fields["parts"] = [{"voice": part["voice"], "kit": part["kit"]} for part in fields["parts"][: model.parts]]


def _move_performances(model: Model, memory: dict[str, str]) -> None:
    """The XG memory is left as it is, so the performance in use goes on exactly as it was."""
    old = {
        tuple(bytes.fromhex(name)): bytes.fromhex(data) for name, data in memory.items() if name[:3] in ("49 ", "59 ")
    }
    ram, _ = old_performances.upgrade(model, old)
    for page in (page for page in ram.map.all_pages() if page.rows.table.is_performance):
        memory[f"{page.rows.table.model_id:02X} {page.high:02X} {page.mid:02X} 00"] = ram.page_bytes(page).hex()


def _drop_effect_tails(arrays: dict[str, np.ndarray]) -> None:
    """Effects that kept their state in numbered slots start afresh from the RAM. The Multi EQ goes on as it was."""
    if "dsp.eq_settings" in arrays:
        for field, column in zip(("gain_db", "hertz", "q", "peaking"), arrays["dsp.eq_settings"].T, strict=True):
            arrays[f"dsp.eq_bands.{field}"] = column
        for name in list(arrays):
            if name.startswith(("dsp.reverb.", "dsp.chorus.", "dsp.inserts.", "dsp.sends.")):
                del arrays[name]
