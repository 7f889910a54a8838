"""The choices that the host's options have. The command line reads them before it loads anything slow."""

START_MODES = ("auto", "xg", "gm", "tg300b", "cm", "doc", "performance")
FORMATS = ("wav", "flac", "ogg", "mp3")
BITS = ("16", "24", "float")
LOWEST_RATE, HIGHEST_RATE = 8000, 192000
MAX_GAIN_DB = 120
