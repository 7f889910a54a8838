"""What an audio file may be. The command line reads these before it loads anything slow."""

FORMATS = ("wav", "flac", "ogg", "mp3")
BITS = ("16", "24", "float")
BEST_QUALITY = 10
