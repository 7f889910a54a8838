import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from emu.storage import cache
from emu.storage.cache import entry_name, read, remembered, write

NAME = entry_name("test", 1)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_paths", lambda name: [tmp_path / "fonts" / name])
    return tmp_path / "fonts"


def test_work_is_done_once_for_the_same_inputs(folder):
    assert [remembered(NAME, lambda each=each: each) for each in (b"first", b"second")] == [b"first", b"first"]
    assert len({entry_name("test", *inputs) for inputs in [(b"ab", b"c"), (b"a", b"bc"), (1,), ("1",)]}) == 4


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-1], lambda data: b"X" + data[1:]])
def test_a_damaged_entry_is_made_again(folder, damage):
    write(NAME, [b"some ", b"data"])
    (folder / NAME).write_bytes(damage((folder / NAME).read_bytes()))
    assert read(NAME) is None
    assert remembered(NAME, lambda: b"again") == read(NAME) == b"again"


def test_the_entries_used_longest_ago_go_and_no_other_file(folder, monkeypatch):
    monkeypatch.setattr(cache, "LIMIT_BYTES", 4000)
    names = [entry_name("test", number) for number in range(5)]
    for age, name in enumerate(names[:3]):
        write(name, [bytes(1000)])
        os.utime(folder / name, (age, age))
    (folder / "mine.sf2").write_bytes(bytes(9000))
    read(names[0])
    write(names[3], [bytes(1000)])
    write(names[4], [bytes(2001)])
    assert set(os.listdir(folder)) == {names[0], names[2], names[3], "mine.sf2"}


def test_racing_writers_leave_one_whole_entry(folder):
    def race(number):
        write(NAME, [bytes([number]) * 9000] * 8)
        return read(NAME)

    with ThreadPoolExecutor(4) as pool:
        found = [*pool.map(race, range(40)), read(NAME)]
    if os.name == "nt":  # it refuses to open a file that is being replaced, which is a miss
        found = [*filter(None, found[:-1]), found[-1]]
    assert all(data == data[:1] * 72000 for data in found)
    assert os.listdir(folder) == [NAME]


def test_an_entry_is_named_by_its_sources_too(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path)
    (tmp_path / "waves/data").mkdir(parents=True)
    names = set()
    for changed in ("waves/samples.py", "waves/data/voices.tsv"):
        (tmp_path / changed).write_text(changed)
        cache._source_hash.cache_clear()
        names.add(entry_name("test", 1))
    cache._source_hash.cache_clear()
    assert len(names) == 2


def test_a_folder_that_cannot_be_written_is_no_error(folder):
    folder.touch()
    assert remembered(NAME, lambda: b"data") == b"data"
