"""Wires the firmware, the wave ROM, the tone generator, the effect DSP and the panel into one device."""
