"""What holds for every parameter of every model."""

import os

from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import emu
from emu import sysex, testing
from emu.memory import work_area
from emu.memory.models import MODES
from emu.midi.programs import drum_setup
from tests.support import songs
from tests.support.strategies import DATA, MODELS, address, change, messages, pages, tables_of

SIDE_EFFECTS = {  # by action: the pages that a write may change besides its own byte
    "effect_type": "{page}",
    "eq_type": "multi_eq",
    "widen": "{page}",
    "narrow": "{page}",
    "convert": "internal",
    "program": "drum",
    "part_mode": "drum",
}


def ram(device):
    """All that has an address."""
    memory = device._core.ram
    return bytes(memory.data[memory.map.bases["system"] :])


def changed(device, before):
    first = len(device._core.ram.data) - len(before)
    now = bytes(first) + ram(device)
    before = bytes(first) + before
    return {
        (page.name, low)
        for page in device._core.ram.map.all_pages()
        if now[page.base : page.base + 128] != before[page.base : page.base + 128]
        for low in range(128)
        if now[page.base + low] != before[page.base + low]
    }


@settings(max_examples=150)
@given(data=st.data())
def test_a_legal_write_reads_back_and_changes_nothing_else(model, data):
    device, message = emu.Emulator(model), data.draw(testing.parameter_changes(model))
    _, (high, mid, low), value, _, model_id = sysex.parse(message)
    page, parameter = device._core.ram.map.at(model_id, high, mid, low)
    before = ram(device)
    device.send(message)
    start = max(start for start in page.rows.blocks if start <= low)
    device.send(sysex.parameter_request(address(page, low), 0, model_id))
    device.send(sysex.dump_request(address(page, start), 0, model_id))
    reply, dump = map(sysex.parse, device.receive())
    assert reply.data == value
    assert dump.data[low - start :][: len(value)] == value[: len(dump.data) - low + start]
    actions = {page.rows.table.action, parameter.action} & SIDE_EFFECTS.keys()
    allowed = tuple(SIDE_EFFECTS[action].format(page=page.name) for action in actions)
    others = changed(device, before) - {(page.name, low + offset) for offset in range(parameter.size)}
    assert all(name.startswith(allowed) for name, _ in others), others


def test_an_illegal_write_changes_nothing_and_is_reported(model):
    device = emu.Emulator(model)
    before, count = ram(device), 0
    for page in (table[-1] for table in tables_of(model)):
        for parameter in page.rows.named.values():
            tries = [bytes([byte]) * parameter.size for byte in (0, 1, 23, 39, 89, 126, 127)]
            illegal = [each for each in tries if not parameter.accepts(each) or not parameter.writable]
            for data in illegal + [bytes(parameter.size - 1)] * (not parameter.is_array):
                device.send(change(page, parameter, data))
                assert device.diagnostics[-1].message == change(page, parameter, data)[:64]
                count += 1
    assert count > 400 and ram(device) == before


@given(data=st.data())
def test_one_corrupted_byte_spoils_a_whole_dump(model, data):
    page = data.draw(pages(model).filter(lambda page: page.rows.blocks))
    start, size = data.draw(st.sampled_from(list(page.rows.blocks.items())))
    body = data.draw(st.lists(DATA, min_size=size, max_size=size))
    dump = bytearray(sysex.bulk_dump(address(page, start), body, 0, page.rows.table.model_id))
    dump[data.draw(st.integers(4, len(dump) - 2))] ^= data.draw(st.integers(1, 255))
    device = emu.Emulator(model)
    before = ram(device)
    device.send(dump[:-1].split(b"\xf7")[0] + b"\xf7" if dump.count(0xF7) > 1 else dump)
    assert device.diagnostics
    # A byte that became a status byte makes channel messages of the rest, as on any instrument.
    assert ram(device) == before or any(0xB0 <= byte < 0xD0 for byte in dump)


@given(data=st.data())
def test_any_cutting_of_a_stream_gives_the_same_result(model, data):
    stream = b"".join(data.draw(st.lists(messages(model) | st.binary(max_size=6), max_size=20)))
    cuts = sorted(data.draw(st.lists(st.integers(0, len(stream)))))
    whole, pieces = emu.Emulator(model), emu.Emulator(model)
    whole.send(stream)
    for start, end in zip([0, *cuts], [*cuts, len(stream)], strict=True):
        pieces.send(stream[start:end])
    assert (ram(whole), whole.receive(), whole.diagnostics) == (ram(pieces), pieces.receive(), pieces.diagnostics)


HEADS = [
    "F0 43 10 4C",
    "F0 43 00 4C",
    "F0 43 10 49",
    "F0 43 30 59",
    "F0 43 10 2B",
    "F0 43 10 27",
    "F0 7E 7F",
    "F0 7F 7F",
]
SMALL = st.lists(st.sampled_from([0, 1, 2, 8, 9, 0x0A, 0x10, 0x15, 0x30, 0x40, 0x41, 0x7F]) | DATA, max_size=9)


@settings(max_examples=100)
@given(data=st.data(), mode=st.sampled_from(["xg", "tg300b", "cm", "doc", "performance"]))
def test_arbitrary_bytes_never_raise(model, data, mode):
    plausible = st.builds(lambda head, body: f"{head} {bytes(body).hex()} F7", st.sampled_from(HEADS), SMALL)
    plausible |= st.builds(lambda high, body: songs.gs(bytes([high, *body]).hex()), st.integers(0x40, 0x41), SMALL)
    device = emu.Emulator(model)
    device.mode = mode
    for each in data.draw(st.lists(st.binary(max_size=40) | plausible.map(bytes.fromhex), min_size=20, max_size=40)):
        device.send(each)
    assert all(len(line) == 16 and line.isprintable() for line in device.display.text)


CONTROLLERS = st.builds(
    lambda channel, number, value: bytes([0xB0 | channel, number, value]),
    st.sampled_from([0, 1, 9]),
    st.sampled_from([0, 5, 7, 10, 32, 65, 71, 72, 73, 74, 76, 91, 93, 94, 126, 127]),
    DATA,
)
RESETS = [songs.XG_ON, songs.GM_ON, songs.GS_RESET, "F0 43 73 01 14 F7", "F0 43 10 4C 00 00 7D 00 F7"]
CHORD = "90 3C 64 43 50 91 30 64 99 26 64 2A 50 9E 24 64"


def heard(device, silent):
    """A chord on a copy, once what has no address is cleared: the keys, the controllers and the effects' tails."""
    copy = emu.Emulator(device._core.ram.model.name)
    ram, first = copy._core.ram, device._core.ram.map.bases["system"]
    ram.data[first:] = device._core.ram.data[first:]
    for table in (work_area.UNIT, work_area.MASTER, work_area.SETUP_KIT, *work_area.SOUND_TABLES):
        ram.data[work_area.REGIONS[table]] = device._core.ram.data[work_area.REGIONS[table]]
    copy._core.unit.resets = 0
    for index in silent:
        copy._core.unit.parts[index].voice = None
    copy._core.unit.route()
    return songs.send(copy, CHORD).render(1024).tobytes()


class MixedMidi(RuleBasedStateMachine):
    """No message enters C/M or Performance mode, so a twin is put in Performance mode by its panel."""

    @initialize(model=MODELS, mode=st.sampled_from(MODES))
    def start(self, model, mode):
        self.model, self.device = model, emu.Emulator(model)
        self.device.mode = mode

    @rule(data=st.data())
    def send(self, data):
        self.device.send(b"".join(data.draw(st.lists(messages(self.model), min_size=4, max_size=12))))

    @rule(data=st.data(), prefix=st.sampled_from(["", "part1.", "part10.", "performance", "native", "variation"]))
    def edit(self, data, prefix):
        edits = testing.parameter_changes(self.model, prefix) | testing.bulk_dumps(self.model, prefix)
        self.device.send(b"".join(data.draw(st.lists(edits, min_size=1, max_size=3))))

    @rule(controllers=st.lists(CONTROLLERS, max_size=6), status=st.sampled_from([0xC0, 0xC1, 0xC9]), program=DATA)
    def play(self, controllers, status, program):
        self.device.send(b"".join(controllers[:3]) + bytes([status, program]) + b"".join(controllers[3:]))

    @rule(reset=st.sampled_from(RESETS) | st.sampled_from(MODES))
    def reset(self, reset):
        if reset in MODES:
            self.device.mode = reset
        else:
            songs.send(self.device, reset)

    @invariant()
    def a_dump_rebuilds_the_device(self):
        twin = emu.Emulator(self.model)
        if self.device.mode == "performance":
            twin.mode = "performance"
        twin.send(self.device.dump(native=True))
        assert emu.diff(twin, self.device) == {}
        names = [part.voice_name for part in self.device.parts]
        # C/M comes back as TG300B mode, where no bank is silent.
        silent = [index for index, name in enumerate(names) if name == "Silence" and self.device.mode == "cm"]
        assert ["Silence" if index in silent else part.voice_name for index, part in enumerate(twin.parts)] == names
        assert heard(twin, silent) == heard(self.device, silent)


SELECTIONS = st.one_of(
    st.builds(
        "F0 43 10 4C 08 0{} {} F7".format,
        st.sampled_from("019"),
        st.sampled_from(["01 00", "01 05", "01 7E", "01 7F", "02 05", "02 28", "03 00", "03 01", "03 19", "03 30"])
        | st.sampled_from(["07 00", "07 01", "07 02", "07 03"]),
    ),
    st.builds("C{} {}".format, st.sampled_from("019"), st.sampled_from(["00", "03", "19"])),
    st.builds("B{} 00 {}".format, st.sampled_from("019"), st.sampled_from(["00", "08", "7F"])),
    st.just("F0 43 10 4C 31 26 02 11 F7"),
)


@settings(max_examples=150)
@given(MODELS, st.sampled_from(["xg", "xg", "tg300b", "cm", "doc"]), st.lists(SELECTIONS, min_size=3, max_size=12))
@example("mu50", "xg", ["C9 19", "F0 43 10 4C 08 00 07 03 F7", "F0 43 10 4C 08 09 07 03 F7", "C0 03"])
def test_a_dump_restores_what_each_part_plays(model, mode, selections):
    device, twin = emu.Emulator(model), emu.Emulator(model)
    device.mode = mode
    twin.send(songs.send(device, " ".join(selections)).dump())

    def plays(unit):
        setups = [(part, drum_setup(unit, part)) for part in unit.parts]
        return [(p.playing, n >= 0 and p.kit and unit.ram.holds_kit(n, p.kit)) for p, n in setups]

    for restored, played in zip(plays(twin._core.unit), plays(device._core.unit), strict=True):
        assert restored == played or (mode == "cm" and played[0] is None)  # TG300B mode has no silent bank
    assert ram(twin) == ram(device)


def test_the_rhythm_part_made_normal_plays_the_voice_maps_piano():
    device = songs.send(emu.Emulator("mu2000"), "F0 43 10 4C 08 09 07 00 F7")
    assert device.parts[9].voice_name == device.parts[0].voice_name == "GrandP #"


TestADumpRebuildsTheMemory = MixedMidi.TestCase
TestADumpRebuildsTheMemory.settings = settings(  # shrinking a failure would take minutes
    max_examples=int(os.environ.get("MU50_EXAMPLES", 12)), stateful_step_count=6, phases=[Phase.generate]
)
