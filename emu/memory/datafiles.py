"""Reads the tab-separated tables that a package keeps in its `data` folder."""

import os


def read_rows(module_file: str, name: str) -> list[list[str]]:
    """The rows under the heading, padded to its width. Blank lines and lines that start with # are skipped."""
    with open(os.path.join(os.path.dirname(module_file), "data", name), encoding="utf-8") as file:
        heading, *rows = (line.rstrip("\r\n").split("\t") for line in file if line.strip() and line[0] != "#")
    return [row + [""] * (len(heading) - len(row)) for row in rows]
