"""Writes docs/address-map.md from the declarations in emu/memory."""

import itertools
from collections.abc import Iterator
from pathlib import Path

from emu.device import catalogues
from emu.memory.address_map import address_map
from emu.memory.models import MODELS

HEAD = """# Address map

`make docs` writes this page from the declarations in `emu/memory`. `mu50 list map --model NAME` prints one model's.

Addresses and block sizes are hexadecimal; ranges and defaults are decimal. Each table is shown at its first place,
under the names that `Emulator.memory` takes. A block's bytes that are not listed keep whatever is written to them. The
defaults of effect parameters, drum keys and performances depend on the type, kit and preset.
[modes.md](modes.md#the-layouts) gives the sources of the performances' layouts, and their packed fields.
"""


def _places(table: str, model_id: str) -> Iterator[str]:
    for model in MODELS:
        pages = address_map(model).pages.get(table)
        if pages and f"{pages[0].rows.table.model_id:02X}" == model_id:
            ends = dict.fromkeys(f"`{page.name}` at {page.high:02X} {page.mid:02X}" for page in (pages[0], pages[-1]))
            blocks = ", ".join(f"{start:02X} ({size:02X} bytes)" for start, size in pages[0].rows.blocks.items())
            yield f"- {model.name.upper()}: {' to '.join(ends)}." + f" Blocks: {blocks}." * bool(blocks)


def page() -> str:
    tables: dict[tuple[str, str], dict[str, str]] = {}
    for model in MODELS:
        for key, rows in itertools.groupby(catalogues.parameters(model.name), lambda r: (r["table"], r["model_id"])):
            for row in rows:
                cells = row["address"], row["size"], f"`{row['name']}`", row["range"], row["default"], row["meaning"]
                line = f"| {' | '.join(map(str, cells))} | {model.name.upper()} |"
                tables.setdefault(key, {}).setdefault(f"{row['address']} {row['name']}", line)
    lines = [HEAD]
    for (table, model_id), rows in sorted(tables.items(), key=lambda each: each[0][1] != "4C"):
        lines += [f"## {table} (model ID {model_id})\n", *_places(table, model_id), ""]
        if table == "received_part":
            lines += ["The fields are those of model 49h's `internal_part`.\n"]
        elif table.startswith(("internal", "received")) and table != "internal_part":
            lines += [f"The fields are those of `performance_{table.partition('_')[2]}`.\n"]
        else:
            lines += ["| Address | Size | Name | Range | Default | Meaning | From |", "|---" * 7 + "|"]
            lines += [*sorted(rows.values()), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).parents[1].joinpath("address-map.md").write_text(page(), encoding="utf-8")
