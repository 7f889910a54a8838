"""A song on devices: the Plan, the Rack, the Player, the playlist and reports."""
