"""The wave ROM: SoundFonts in, flat arrays of zones and samples out."""
