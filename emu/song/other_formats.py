"""Names the files that people take for MIDI files, so that a refusal can say what to do."""

import re

_EXPORT = "export or convert it to a Standard MIDI File"
_UNPACK = "unpack it first"
_BY_EXTENSION = {
    ".xws": "an XGworks song",
    ".sol": "a Yamaha SOL song",
    ".cpr": "a Cubase project",
    ".cwp": "a Cakewalk project",
    ".mscz": "a MuseScore score",
    ".mxl": "a MusicXML score",
    ".musicxml": "a MusicXML score",
}
_BY_START = (
    (rb"CAKEWALK", "a Cakewalk song", _EXPORT),
    (rb"RCM-PC98|COME ON MUSIC", "a Recomposer song", _EXPORT),
    (rb"FORM....XDIR|FORM....XMID|MUS\x1a|HMIMIDIP|HMI-MIDI", "a game's own kind of song", _EXPORT),
    (rb"MMMD|XMF_", "a ringtone", _EXPORT),
    (rb"SMF2CLIP", "a MIDI 2.0 clip", _EXPORT),
    (rb"PK\x03\x04|\x1f\x8b|Rar!|7z\xbc\xaf|..-lh\d-", "an archive", _UNPACK),
    (rb"RIFF....(?:sfbk|DLS )", "a bank of sounds", "give it as --soundfont"),
    (rb"RIFF....WAVE|fLaC|OggS|ID3|FORM....AIF|....ftyp", "a recording", "only MIDI files can be played"),
    (rb"(?i:(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html))", "a web page", "download the song again"),
)


def other_format(data: bytes, name: str) -> str:
    """What a file that is not a MIDI file is instead, and what to do. Empty if that is not known."""
    for extension, what in _BY_EXTENSION.items():
        if name.lower().endswith(extension):
            return f"not a MIDI file but {what}; {_EXPORT}"
    for start, what, advice in _BY_START:
        if re.match(start, data[:256], re.DOTALL):
            return f"not a MIDI file but {what}; {advice}"
    return ""
