"""What lies outside the box: song files, audio files, sound cards and ports."""
