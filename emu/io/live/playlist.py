"""The order in which a list of songs is played. It knows nothing of sound or of a terminal."""

import random
from collections.abc import Sequence

REPEATS = ("off", "all", "one")


class Playlist:
    """A song is known by its index in `paths`, which shuffling leaves alone."""

    def __init__(self, paths: Sequence[str], shuffled: bool = False) -> None:
        self.paths = list(paths)
        self.order = list(range(len(paths)))
        self.repeat = REPEATS[0]
        self.failures: set[int] = set()
        self.is_shuffled = shuffled
        if shuffled:
            random.shuffle(self.order)

    def toggle_shuffle(self, current: int) -> None:
        """Shuffling puts the current song first, so that each of the others is still to come."""
        self.is_shuffled = not self.is_shuffled
        order = list(range(len(self.paths)))
        if self.is_shuffled:
            order.remove(current)
            order = [current, *random.sample(order, len(order))]
        self.order = order

    def cycle_repeat(self) -> None:
        self.repeat = REPEATS[(REPEATS.index(self.repeat) + 1) % len(REPEATS)]

    def neighbour(self, song: int, step: int) -> int | None:
        """The song so many places on, or None beyond either end."""
        order = self.order
        place = order.index(song) + step
        return order[place % len(order)] if self.repeat == "all" or 0 <= place < len(order) else None

    def after(self, song: int) -> int | None:
        """What follows a song that has played to its end."""
        return song if self.repeat == "one" else self.neighbour(song, 1)

    def fail(self, song: int, direction: int) -> int | None:
        """Note that a song cannot be played. Returns the nearest not known to fail: that way, or else further on."""
        self.failures.add(song)
        for step in dict.fromkeys((direction, 1)):
            other = self.neighbour(song, step)
            while other in self.failures and other != song:
                other = self.neighbour(other, step)
            if other not in (None, song):
                return other
        return None
