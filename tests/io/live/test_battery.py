import pytest

import emu
from emu.io.live.battery import Battery

FORMAT_1 = b"\xf0\x7dmu50 battery 1 MU50 1\xf7" + bytes.fromhex("F0 43 00 49 00 01 00 00 00 01 7E F7")


def test_it_keeps_system_settings_and_performances(tmp_path, model):
    path, device, later = str(tmp_path / "battery"), emu.Emulator(model), emu.Emulator(model)
    device.memory["native.lcd_contrast"], device.memory["internal7.name"], device.memory["part1.volume"] = 5, "Mine", 1
    Battery(path, device).save(device)
    later.send(Battery(path, later).dumps)
    names = "native.lcd_contrast", "internal7.name", "part1.volume"
    assert [later.memory[name] for name in names] == [5, "Mine".ljust(12), 100]


def test_two_sessions_keep_each_others_performances_and_mix_none(tmp_path, model):
    path, first, second, later = str(tmp_path / "battery"), *(emu.Emulator(model) for _ in range(3))
    batteries = {device: Battery(path, device) for device in (first, second)}
    for device, edits in [
        (first, {"internal1.name": "First", "internal3.name": "Replaced", "native.lcd_contrast": 5}),
        (second, {"internal2.name": "Second", "internal3.part1.volume": 3}),
        (first, {"internal4.name": "First again"}),
        (first, {"internal5.name": "And again"}),
    ]:
        for name, value in edits.items():
            device.memory[name] = value
        batteries[device].save(device)
    Battery(path, later).load(later)
    names = [later.memory[f"internal{slot}.name"].strip() for slot in (1, 2, 4, 5, 3)]
    assert names == ["First", "Second", "First again", "And again", second.memory["internal3.name"].strip()]
    assert (later.memory["native.lcd_contrast"], later.memory["internal3.part1.volume"]) == (5, 3)


def test_format_1_still_opens(tmp_path):
    (tmp_path / "battery").write_bytes(FORMAT_1)
    device = emu.Emulator()
    device.send(Battery(str(tmp_path / "battery"), device).dumps)
    assert device.memory["native.mute_lock"] == 1


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"My notes", "not a battery"),
        (FORMAT_1[:-3], "cut short"),
        (FORMAT_1.replace(b"\x7e", b"\0"), "checksum"),
        (FORMAT_1.replace(b"MU50", b"MU80"), "MU80"),
        (FORMAT_1.replace(b"y 1", b"y 9"), "later release"),
    ],
)
def test_another_file_is_refused(tmp_path, data, cause):
    (tmp_path / "battery").write_bytes(data)
    with pytest.raises(emu.EmuError, match=cause):
        Battery(str(tmp_path / "battery"), emu.Emulator())
