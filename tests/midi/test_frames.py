"""The layout of the four parameter messages, from the manual's sections 2.1.4 to 2.4."""

import pytest

from emu import sysex
from emu.midi import frames


@pytest.mark.parametrize(
    ("text", "kind", "data"),
    [
        ("F0 43 0F 49 00 02 01 02 03 04 05 6F F7", "bulk_dump", [b"\4\5"]),
        ("F0 43 0F 49 00 00 01 02 03 7A F7", "bulk_dump", [b""]),
        ("F0 43 1F 49 01 02 03 00 7F F7", "parameter_change", [b"\0\x7f"]),
        ("F0 43 2F 49 01 02 03 F7", "dump_request", []),
        ("F0 43 3F 49 01 02 03 F7", "parameter_request", []),
    ],
)
def test_each_is_built_and_read(text, kind, data):
    assert getattr(sysex, kind)((1, 2, 3), *data, 15, 0x49) == bytes.fromhex(text)
    assert getattr(sysex, kind)((1, 2, 3), *data)[2:4] == bytes([bytes.fromhex(text)[2] & 0xF0, 0x4C])
    assert frames.parse(bytes.fromhex(text)) == (kind, (1, 2, 3), b"".join(data), 15, 0x49)


def test_a_byte_count_has_14_bits():
    for count, head in ((128, "01 00"), (16383, "7F 7F")):
        message = frames.bulk_dump((0, 0, 0), bytes(count))
        assert message[4:6] == bytes.fromhex(head) and len(frames.parse(message).data) == count
    with pytest.raises(ValueError, match="not 16384"):
        frames.bulk_dump((0, 0, 0), bytes(16384))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("43 10 4C 00 00 04 00 F7", "not one whole"),
        ("F0 43 10 4C 00 00 04 00", "not one whole"),
        ("F0 43 10 4C 00 00 04 80 F7", "not one whole"),
        ("F0 80 10 4C 00 00 04 00 F7", "not one whole"),
        ("F0 43 10 F7", "not a Yamaha"),
        ("F0 41 10 4C 00 00 04 00 F7", "not a Yamaha"),
        ("F0 43 40 4C 00 00 04 00 F7", "not a Yamaha"),
        ("F0 43 10 4C F7", "parameter change too short"),
        ("F0 43 20 4C 00 00 F7", "dump request too short"),
        ("F0 43 00 4C 00 00 00 00 00 F7", "bulk dump too short"),
        ("F0 43 00 4C 00 02 00 00 04 01 79 F7", "count is 2, but it holds 1 "),
        ("F0 43 00 4C 00 01 00 00 04 01 79 F7", "checksum is 79, but should be 7A"),
    ],
)
def test_what_cannot_be_read_is_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        frames.parse(bytes.fromhex(text))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (((0, 0), 0), "three bytes"),
        (((0, 0, 128), 0), "address bytes must be 0-127, not 128"),
        (((0, 0, 0), [-1, 128]), "data bytes must be 0-127, not -1"),
        (((0, 0, 0), 0, 16), "0-15, not 16"),
        (((0, 0, 0), 0, -1), "0-15, not -1"),
        (((0, 0, 0), 0, 0, 128), "model ID"),
    ],
)
def test_what_cannot_be_built_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        frames.parameter_change(*arguments)
