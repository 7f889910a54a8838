"""Real time: sound cards, ports, TCP, the player and the battery."""
