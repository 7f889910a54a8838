"""Loops a song in a game's audio callback at 48 kHz, with a sound effect over it: `python game_music.py [SONG]`."""

import math
import sys
import time
from pathlib import Path

import sounddevice

import emu

RATE = 48000

player = emu.Player(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("demo.mid"), rate=RATE, loops=math.inf)
(device, *_) = player.devices
device.send(bytes([0xCF, 127]))  # Gunshot, on channel 16. What is set by hand holds against the song's own messages.
device.send(bytes([0x9F, 60, 1]))  # a voice is built on its first note, which is best done before the stream starts
player.render(1)


def callback(out, frames, when, status):
    out[:] = player.render(frames)


with sounddevice.OutputStream(RATE, channels=2, callback=callback):
    player.seek(8)
    time.sleep(1)
    device.send(bytes([0x9F, 60, 127]))
    player.speed = 1.25  # the chase is on
    time.sleep(1)
    player.paused = True
    print(f"paused at {player.position:.0f} of {player.duration:.0f} s")
