"""Renders inside a sounddevice callback, while the main thread sends notes."""

import time

import sounddevice

import emu

device = emu.Emulator()
device.preload()  # so that the callback never compiles, decodes or reads a file


def callback(out, frames, when, status):
    out[:] = device.render(frames)


with sounddevice.OutputStream(emu.SAMPLE_RATE, 256, channels=2, callback=callback):
    for key in (60, 64, 67, 72):
        device.send(bytes([0x90, key, 100]))
        time.sleep(0.25)
    print(f"{device.active_elements} elements are sounding")
