"""Tells the encoding of a song's text. No MIDI file need say, and most are in the code page of their author's PC."""

import re

SHIFT_JIS, WESTERN = "cp932", "cp1252"
ENOUGH_BYTES = 16384

_EUC_JP = "euc_jis_2004"
_LATIN = (WESTERN, "cp1250", "iso8859-2", "cp1254", "cp1257")
_OTHER_ALPHABETS = ("cp1251", "koi8-r", "cp866", "cp1253", "cp1255", "cp1256", "cp874")
_EAST_ASIAN = (SHIFT_JIS, _EUC_JP, "gb18030", "cp950", "cp949")
_WESTERN_BIAS = 1.1
"""A title has too few accents to tell the Latin code pages apart, and this one is much the commonest."""

_COMMON_LETTER = rb"[\x81-\x83\x88-\x98][\x40-\xfc]"
"""In Shift-JIS: punctuation, kana and the first level of kanji."""
_HALF_WIDTH_KANA = rb"[\xb3\xb6-\xc4\xca-\xce]\xde|[\xca-\xce]\xdf|[\xa1-\xdd]"
"""With its voicing mark, if it may have one."""
_PLAIN_JAPANESE = re.compile(_COMMON_LETTER + b"|" + _HALF_WIDTH_KANA)
_TELLTALES = re.compile(
    "[\u3000-\u30ff\uff01-\uff5e]"  # kana, and Japanese punctuation
    "|[\u4e00-\u9fff]{2}"  # two kanji, where one may be a curly quote and a letter
    "|[\uff71-\uff9c][\uff9e\uff9f\uff70][\uff66-\uff9d]"  # a voiced or long half-width kana
)
_KANA = re.compile("[\u3041-\u30ff]")


def is_valid(data: bytes, encoding: str) -> bool:
    """But for its last letter, which a limit on its length may have cut."""
    try:
        data.decode(encoding)
    except UnicodeDecodeError as error:
        return error.end == len(data) and error.start > 0 and not data[: error.start].isascii()
    return True


def plain_encoding_of(data: bytes) -> str | None:
    """If it can be told without the detector."""
    return "utf-8" if is_valid(data, "utf-8") else SHIFT_JIS if _is_plainly_japanese(data) else None


def encoding_of(data: bytes, context: bytes = b"") -> str:
    """`context` holds it and more text from the same file, which is likely to be in the same encoding."""
    if is_valid(data, "utf-8"):
        return "utf-8"
    if context and is_valid(data, encoding := _detect(context[:ENOUGH_BYTES])):
        return encoding
    return _detect(data[:ENOUGH_BYTES])


def _is_plainly_japanese(data: bytes) -> bool:
    """Most XG songs with any such text are Japanese, and they need not wait for the detector to load."""
    if not is_valid(data, SHIFT_JIS):
        return False
    text = data.decode(SHIFT_JIS, "ignore")
    has_no_rare_letter = _PLAIN_JAPANESE.sub(b"", data).isascii()
    return bool(_TELLTALES.search(text)) if has_no_rare_letter else _is_mostly_kana(text)


def _is_mostly_kana(text: str) -> bool:
    kana = len(_KANA.findall(text))
    return kana >= 4 and 3 * kana >= sum(not letter.isascii() for letter in text)


def _detect(data: bytes) -> str:
    if _is_plainly_japanese(data):
        return SHIFT_JIS
    if is_valid(data, _EUC_JP) and _is_mostly_kana(data.decode(_EUC_JP, "ignore")):  # the detector wants more variety
        return _EUC_JP
    import chardet

    candidates = [*_LATIN]
    if re.search(rb"[\x80-\xff]{3}", data):  # their words have no ASCII in them
        candidates += _OTHER_ALPHABETS
    if re.search(rb"[\x80-\xff]{2}|[\x80-\xff].[\x80-\xff]", data):
        candidates += _EAST_ASIAN
    guesses = chardet.detect_all(data, ignore_threshold=True, include_encodings=candidates, compat_names=False)
    best = max(guesses, key=lambda each: each["confidence"] * (_WESTERN_BIAS if each["encoding"] == WESTERN else 1))
    return best["encoding"] or WESTERN
