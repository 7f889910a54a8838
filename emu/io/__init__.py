"""The outside world: audio files, sound cards, MIDI ports, TCP, takes, the battery, and the fonts on this machine."""
