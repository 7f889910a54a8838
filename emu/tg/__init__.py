"""The tone generator: key events and the RAM in, audio buses out.

A note costs one or two of the model's elements, and sounds one voice for each SoundFont zone. The voices are kept
eight to a group, field by field, so that `modulation` and `filters` work on eight at once; `oscillator` and `mixer`
work on eight frames of one voice at once. `generator` is the Python side; `render` is the kernel's entry.
"""
