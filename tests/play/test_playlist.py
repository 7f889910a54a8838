from emu.play.playlist import REPEATS, Playlist


def names(*entries):
    return "".join(entry.name if entry else "-" for entry in entries)


def test_repeat():
    songs, seen = Playlist("abc"), []
    a, b, c = songs.entries
    for songs.repeat in REPEATS:
        seen.append((songs.repeat, names(songs.after(c), songs.neighbour(a, -1), songs.neighbour(b, 1))))
    assert seen == [("off", "--c"), ("all", "acc"), ("one", "c-c")]


def test_shuffling_plays_each_song_once_and_can_be_undone():
    songs = Playlist(map(str, range(50)), shuffled=True)
    in_order = songs.entries
    assert set(songs.order) == set(in_order) and songs.order != in_order
    songs.toggle_shuffle(in_order[7])
    assert songs.order == in_order
    songs.toggle_shuffle(in_order[7])
    assert songs.order[0] is in_order[7] and set(songs.order) == set(in_order)
    assert songs.order[1:] != [entry for entry in in_order if entry is not in_order[7]]
    songs.remove(in_order[:49])
    assert names(*songs.order) == "49"


def test_failures_are_passed_in_the_direction_of_travel():
    def fail(index, direction):
        songs.entries[index].problem = "bad"
        return songs.instead_of(songs.entries[index], direction)

    songs = Playlist("abcd")
    assert names(fail(2, -1), fail(1, -1), fail(0, -1)) == "bad"
    songs.repeat = "all"
    assert fail(3, 1) is None
