"""The tag that gives an MP3 its title. libsndfile would write it as Latin-1, which has no Japanese."""

import struct

_UTF_16 = b"\x01"


def title_tag(title: str) -> bytes:
    """ID3v2.3, which every player reads, to go before the audio."""
    text = _UTF_16 + title.encode("utf-16", "replace")
    frame = struct.pack(">4sIH", b"TIT2", len(text), 0) + text
    size = bytes(len(frame) >> shift & 0x7F for shift in (21, 14, 7, 0))
    return b"ID3\x03\x00\x00" + size + frame
