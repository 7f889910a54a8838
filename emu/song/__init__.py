"""Song and SysEx files in."""
