"""The architecture's arrows, the public surface, and what the docs and examples promise."""

import ast
import contextlib
import doctest
import graphlib
import inspect
import re
import runpy
import subprocess
import sys
import types
from pathlib import Path

import numpy as np
import pytest

import emu
from emu import mido_backend
from emu.cli.main import mu50
from tests.support.platforms import not_under_wine
from tests.support.songs import NOTE, smf

ROOT = Path(__file__).parent.parent


def rooms():
    """Those of the table in the docs, top first."""
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    return re.findall(r"^\| `emu/(\w+)(?:\.py)?` \|", page, re.MULTILINE)


def imports(path):
    """The dotted names under `emu` that a file imports. The package's own `__init__` is the empty name."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "emu":
            yield from (f"{node.module}.{each.name}"[4:] if node.module != "emu" else "" for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name[4:] for each in node.names if each.name.partition(".")[0] == "emu")


def modules():
    """Each module's dotted name under `emu`, with those that it imports, even inside a function."""
    paths = {".".join(path.relative_to(ROOT / "emu").with_suffix("").parts): path for path in ROOT.glob("emu/**/*.py")}
    return {
        module: {name if name in paths else name.rpartition(".")[0] for name in imports(path)}
        for module, path in paths.items()
        if not module.rpartition(".")[2].startswith("__")
    }


def test_a_room_imports_only_those_below_it_in_the_docs():
    order = rooms()
    assert set(order) == {module.partition(".")[0] for module in modules()}
    for module, imported in modules().items():
        below = order[order.index(module.partition(".")[0]) :]
        assert not [name for name in imported if name.partition(".")[0] not in below], module


def test_no_imports_run_in_a_circle():
    assert len(list(graphlib.TopologicalSorter(modules()).static_order())) > 100  # a circle raises CycleError


def public(thing):
    def described(name, member):
        if not inspect.isfunction(member):
            return name
        parameters = inspect.signature(member).parameters.values()
        words = (each.name + ("" if each.default is each.empty else f"={each.default!r}") for each in parameters)
        return f"{name}({', '.join(word for word in words if word != 'self')})"

    names = getattr(thing, "__all__", None) or [name for name in dir(thing) if not name.startswith("_")]
    owner = thing if inspect.ismodule(thing) else type(thing)
    return [described(name, getattr(owner, name, None)) for name in sorted(names)]


def surface():
    device = emu.Emulator()
    things = {"emu": emu, "emu.sysex": emu.sysex, "Emulator": device, "Emulator.memory": device.memory}
    things |= {"Emulator.parts[n]": device.parts[0], "Emulator.display": device.display}
    things |= {"Player": emu.Player(smf(NOTE))}
    things |= {"emu.testing": emu.testing, "emu.mido_backend": mido_backend}
    yield f"emu.Emulator({', '.join(map(str, inspect.signature(emu.Emulator).parameters))})"
    yield f"emu.Player({', '.join(map(str, inspect.signature(emu.Player).parameters))})"
    yield from (f"{owner}.{each}" for owner, thing in things.items() for each in public(thing))
    for name, command in mu50.commands.items():
        words = [*(option for each in command.params for option in each.opts), *getattr(command, "commands", ())]
        yield f"mu50 {name} " + " ".join(sorted(words))


def test_the_public_surface_is_pinned():
    """Lines may be added to that file and may grow. What it lists is promised for good."""
    assert list(surface()) == (ROOT / "tests/public-surface.txt").read_text().splitlines()


@pytest.mark.parametrize(
    "code",
    [
        "import emu; d = emu.Emulator(); d.send(emu.sysex.dump_request((8, 0, 0))); d.dump(); assert d.receive()",
        "from emu.cli.main import run; run(['--help']); run(['render', '--help'])",
    ],
)
def test_sysex_and_help_load_nothing_heavy(code):
    check = "import sys; sys.exit(sorted({'numba', 'numpy', 'llvmlite', 'sounddevice'} & sys.modules.keys()) or 0)"
    child = subprocess.run([sys.executable, "-c", f"{code}; {check}"], capture_output=True, text=True)
    assert child.returncode == 0, child.stderr


def test_the_address_map_in_the_docs_is_current():
    page = runpy.run_path(str(ROOT / "docs/scripts/address_map.py"))["page"]()
    assert page == (ROOT / "docs/address-map.md").read_text(encoding="utf-8"), "run `make docs`"


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda path: path.name)
def test_a_page_has_working_links_and_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = page.read_text(encoding="utf-8")
    assert all((page.parent / link).exists() for link in re.findall(r"\]\(([^)#:]+)[)#]", text))
    examples = doctest.DocTestParser().get_doctest(text.replace("\n```", "\n\n```"), {"emu": emu}, page.name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_docstring_examples():
    for module in (emu.sysex, emu.memory.naming, emu.testing, mido_backend):
        failed, attempted = doctest.testmod(module, extraglobs={"emu": emu})
        assert attempted and not failed


@pytest.mark.parametrize(
    ("name", "words"), [("notebook_render", "Amp Simulator"), ("librarian", "PianoStr with cutoff +16")]
)
def test_an_example(name, words, capsys):
    runpy.run_path(str(ROOT / f"examples/{name}.py"))
    assert words in capsys.readouterr().out


@not_under_wine
def test_the_training_clips_example(tmp_path):
    (tmp_path / "bad.mid").write_text("junk")
    (tmp_path / "good.mid").write_bytes(smf(NOTE * 21))
    command = [sys.executable, ROOT / "examples/training_clips.py", tmp_path, tmp_path / "out"]
    assert "not a MIDI file" in subprocess.run(command, check=True, capture_output=True, text=True).stdout
    (path,) = tmp_path.rglob("*.npz")
    with np.load(path) as clip:
        assert clip["mix"].shape == (160000, 2) and np.allclose(clip["part1"] + clip["reverb"], clip["mix"], atol=1e-5)
        assert clip["notes"].tolist() == [[at / 2, at / 2 + 0.5, 1, 69, 100] for at in range(20)]


def test_the_game_music_example(monkeypatch, capsys):
    """On a stand-in for the sound card, which takes its frames while the game sleeps."""
    heard = []

    @contextlib.contextmanager
    def stream(rate, channels, callback):
        def sleep(seconds):
            heard.append(np.empty((round(seconds * rate), channels), np.float32))
            callback(heard[-1], len(heard[-1]), None, None)

        monkeypatch.setattr("time.sleep", sleep)
        yield

    monkeypatch.setitem(sys.modules, "sounddevice", types.SimpleNamespace(OutputStream=stream))
    monkeypatch.setattr(sys, "argv", ["game_music.py"])
    game = runpy.run_path(str(ROOT / "examples/game_music.py"))
    assert "paused at 10 of" in capsys.readouterr().out and all(0.05 < abs(each).max() < 1 for each in heard)
    assert game["device"].parts[15].voice_name == "Gunshot"


def test_the_demo_is_what_its_script_writes(tmp_path):
    subprocess.run([sys.executable, ROOT / "examples/make_demo.py", tmp_path / "demo.mid"], check=True)
    assert (tmp_path / "demo.mid").read_bytes() == (ROOT / "examples/demo.mid").read_bytes()
    audio = emu.render_file(tmp_path / "demo.mid")
    assert 30 < len(audio) / emu.SAMPLE_RATE < 60 and 0.25 < abs(audio).max() < 1
