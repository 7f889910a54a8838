"""The address map and the catalogues, as an editor is given them."""

import base64
import json

import pytest

import emu
from emu.device.controls import describe_map, describe_rows, describe_sounds
from emu.memory.address_map import fields_by_name
from emu.memory.models import MU50, find_model


def words_by_value(described, label):
    row = next(row for row in described["rows"] if row["label"] == label)
    scale = described["scales"][row["scale"]]
    return dict(zip(scale["values"], scale["texts"], strict=True))


def test_every_parameter_is_described_with_its_place_and_words(model):
    described, device = json.loads(json.dumps(describe_map(find_model(model)))), emu.Emulator(model)
    image, names = base64.b64decode(described["powerOn"]), set()
    for table in described["tables"]:
        names |= {f"{page['name']}.{row['name']}" for page in table["pages"] for row in table["rows"]}
        page = table["pages"][-1]
        for row in table["rows"]:
            if row["editable"] and "scale" in row:
                name, start = f"{page['name']}.{row['name']}", page["base"] + row["low"]
                address = page["high"], page["mid"], row["low"]
                assert image[start : start + row["size"]] == device.memory.read(address, row["size"], table["modelId"])
                assert words_by_value(table, row["label"])[device.memory[name]] == device.memory.text(name)
    fields = fields_by_name(find_model(model)).values()  # one that is packed is described by the row that holds it
    assert names >= {f"{page.name}.{page.rows.covering[row.low_address].name}" for page, row in fields}


def test_an_effects_rows_follow_its_type():
    hall, delay = (describe_rows(MU50, "variation", [msb << 7]) for msb in (0x01, 0x05))
    assert words_by_value(hall, "Reverb Time")[18] == "2.1 s"
    assert words_by_value(delay, "Lch Delay")[3333] == "333.3 ms"
    unused = [row for row in delay["rows"] if row["label"].startswith("Parameter")]
    assert unused and all(row["unused"] and not row["editable"] for row in unused)


@pytest.mark.parametrize(("table", "types"), [("insertion", [0]), ("nothing", []), ("reverb", [0, 0])])
def test_rows_that_do_not_exist_are_refused(table, types):
    with pytest.raises(ValueError, match="the MU50 has no"):
        describe_rows(MU50, table, types)


def test_sounds_have_families_and_kits_have_keys():
    sounds = describe_sounds(MU50, "xg", "")["sounds"]
    assert {"slot": (0, 0, 56), "name": "Trumpet", "family": "Brass"} in sounds
    assert next(kit for kit in sounds if kit["slot"] == (127, 0, 0))["keys"][13] == "Surdo Mute"
