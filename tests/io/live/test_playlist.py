from emu.io.live.playlist import Playlist


def test_repeat():
    songs = Playlist("abc")
    seen = []
    for _ in range(3):
        seen.append((songs.repeat, songs.after(2), songs.neighbour(0, -1), songs.neighbour(1, 1)))
        songs.cycle_repeat()
    assert seen == [("off", None, None, 2), ("all", 0, 2, 2), ("one", 2, None, 2)]


def test_shuffling_plays_each_song_once_and_can_be_undone():
    in_order = list(range(50))
    songs = Playlist(list(map(str, in_order)), shuffled=True)
    assert sorted(songs.order) == in_order != songs.order
    songs.toggle_shuffle(7)
    assert songs.order == in_order
    songs.toggle_shuffle(7)
    assert songs.order[0] == 7 and sorted(songs.order) == in_order and songs.order[1:] != sorted(songs.order[1:])


def test_failures_are_passed_in_the_direction_of_travel():
    songs = Playlist("abcd")
    assert [songs.fail(2, -1), songs.fail(1, -1), songs.fail(0, -1)] == [1, 0, 3]
    songs.repeat = "all"
    assert songs.fail(3, 1) is None
