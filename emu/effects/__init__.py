"""The effect DSP: the buses and the RAM in, stereo frames out.

Each effect block is a `unit` that runs one algorithm on `unit.wet`, in place. `dsp` is the Python side; `render` is the
kernel's entry, and holds the routing.
"""
