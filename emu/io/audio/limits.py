"""What an audio file may be. The command line reads these before it loads anything slow."""

FORMATS = ("wav", "flac", "ogg", "mp3")
BITS = ("16", "24", "float")
LOWEST_RATE, HIGHEST_RATE = 8000, 192000
BEST_QUALITY = 10
MAX_GAIN_DB = 120
