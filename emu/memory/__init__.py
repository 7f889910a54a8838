"""The parameter RAM: its address map, its defaults, and the catalogues of models, voices, kits and effects."""
