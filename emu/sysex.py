"""Builds and reads Yamaha's four parameter messages.

>>> parameter_change((0x08, 0x00, 0x0B), [90]).hex(" ")
'f0 43 10 4c 08 00 0b 5a f7'
>>> parse(bulk_dump((0x08, 0x00, 0x00), b"\\x04"))
Message(kind='bulk_dump', address=(8, 0, 0), data=b'\\x04', device_number=0, model_id=76)
"""

from emu.midi.frames import Message, bulk_dump, dump_request, parameter_change, parameter_request, parse

__all__ = ["Message", "bulk_dump", "dump_request", "parameter_change", "parameter_request", "parse"]
