"""Renders to arrays, as one would in a notebook. There, `IPython.display.Audio(audio.T, rate=44100)` plays one."""

from pathlib import Path

import numpy as np

import emu

song = emu.render_file(Path(__file__).with_name("demo.mid"))
print(f"the demo lasts {len(song) / emu.SAMPLE_RATE:.0f} s, and peaks at {20 * np.log10(abs(song).max()):.1f} dBFS")

for effect in ("Thru", "Rotary Speaker", "Amp Simulator"):
    device = emu.Emulator()
    device.memory["part1.program_number"] = 16
    device.memory["variation.type"] = effect
    device.memory["variation.part"] = 0
    for step, key in enumerate((48, 55, 64)):
        device.send(bytes([0x90, key, 100]), delay=step * emu.SAMPLE_RATE // 4)
    audio = device.render(2 * emu.SAMPLE_RATE)
    print(f"{device.parts[0].voice_name} through {effect}: {10 * np.log10(np.mean(audio**2)):.1f} dB")
