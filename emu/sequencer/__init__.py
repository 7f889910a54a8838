"""Runs the firmware through a stretch of time, ahead of the sound, and keeps the journal of it.

Nearly all of a song is notes and plain controllers. A block that has nothing else is played by a kernel, which compiles
the firmware's own functions for them (`emu.midi.plain`). Any other block goes to the firmware in Python.
"""
