"""The front panel: what the LCD shows and what the buttons do. Nothing here draws."""
