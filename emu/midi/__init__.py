"""The firmware: it parses MIDI, and writes the RAM."""
