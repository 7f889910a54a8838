"""A small SysEx librarian, tried on the emulator: it fetches a part, and puts it back after a reset."""

import emu
from emu import sysex


def fetch_part(device: emu.Emulator, part: int) -> list[bytes]:
    for low in (0x00, 0x30):
        device.send(sysex.dump_request((0x08, part, low)))
    return device.receive()


device = emu.Emulator()
device.send(bytes([0xB0, 32, 40, 0xC0, 0, 0xB0, 74, 80]))
patch = fetch_part(device, 0)
print("fetched", [len(sysex.parse(dump).data) for dump in patch], "bytes of", device.parts[0].voice_name)

device.send(sysex.parameter_change((0x00, 0x00, 0x7E), 0))  # XG System On
for dump in patch:
    device.send(dump)
assert not device.diagnostics, device.diagnostics
print("restored", device.parts[0].voice_name, "with cutoff", device.memory.text("part1.filter_cutoff"))
