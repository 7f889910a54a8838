"""The preset performances hold what their table says."""

from emu.memory import performances
from emu.memory.datafiles import read_rows
from emu.memory.models import find_model


def test_each_preset_has_its_name_effects_and_parts(model):
    ram = performances.factory_ram(find_model(model))
    for slot, (name, *effects, parts) in enumerate(read_rows(performances.__file__, "performances.tsv")):
        common, values = ram.map.page(f"internal{slot + 1}"), performances.read_performance(ram, f"internal{slot + 1}")
        assert ram.get_text(common, "name").rstrip() == name
        for prefix, wanted in zip(("reverb_", "chorus_", "variation_"), effects, strict=True):
            effect = ram.effect_type(common, prefix)
            assert (effect.name, ram.get(common, f"{prefix}parameter1")) == (wanted, effect.defaults[0])
        layers = parts.split("|")
        assert [values[f"part{n + 1}.rcv_note_message"] for n in range(4)] == [int(n < len(layers)) for n in range(4)]
        for part, layer in zip(performances.PARTS, layers, strict=False):
            for field, value in (setting.split("=") for setting in layer.split()[1:]):
                assert values[f"{part}.{field}"] == int(value)
