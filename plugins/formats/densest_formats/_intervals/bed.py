"""BED files and their kin, such as narrowPeak: a chromosome, a start and an end on each line."""

from __future__ import annotations

import re
from itertools import zip_longest
from typing import Any

from densest import Intervals
from densest.jit import Array
from densest.plugin import InputOptions, Note, Source
from densest_formats._text.decoding import decode, error_at

_NAMES = ("chrom", "chromStart", "chromEnd", "name", "score", "strand")
_PEAK_VALUES = ("signalValue", "pValue", "qValue")
_BLOCKS = ("thickStart", "thickEnd", "itemRgb", "blockCount", "blockSizes", "blockStarts")
_KINDS = {
    "narrowPeak": (*_NAMES, *_PEAK_VALUES, "peak"),
    "broadPeak": (*_NAMES, *_PEAK_VALUES),
    "gappedPeak": (*_NAMES, *_BLOCKS, *_PEAK_VALUES),
    "bedGraph": (*_NAMES[:3], "value"),
}
_NOT_A_ROW = re.compile(r"\s*(#|$)|(track|browser)(\s|$)")
_LONGEST_POSITION = 30


def read_bed(source: Source, options: InputOptions) -> Intervals:
    text = decode(source, options.take("encoding"))
    chromosomes, starts, ends, numbers = [], [], [], []
    lines: list[str] = []
    header: list[str] = []
    for number, line in enumerate(text.lines(), 1):
        if _NOT_A_ROW.match(line):
            continue
        cells = _split(line)
        if len(cells) >= 3 and _is_position(cells[1]) and _is_position(cells[2]):
            chromosomes.append(cells[0])
            starts.append(int(cells[1]))
            ends.append(int(cells[2]))
            numbers.append(number)
            lines.append(line)
        elif not lines and not header and len(cells) >= 3 and "start" in cells[1].lower():
            header = cells
        else:
            raise error_at(
                source.name,
                number,
                "a BED line starts with a chromosome and two whole numbers, the start and the end. "
                "Correct it, or pass --format tsv with --start and --end.",
            )

    title = next((kind for kind in _KINDS if source.suffix == f".{kind.lower()}"), "BED")

    def original_columns(chosen: Array) -> list[tuple[str, list[Any]]]:
        columns = zip_longest(*(_split(lines[row]) for row in chosen.tolist()), fillvalue="")
        names = dict(enumerate(header or _KINDS.get(title, _NAMES)))
        return [(names.get(place, f"column {place + 1}"), list(cells)) for place, cells in enumerate(columns)]

    intervals = Intervals(starts, ends, groups=chromosomes, locate=lambda row: f"{source.name}, line {numbers[row]}")
    return intervals.with_columns(original_columns).with_warnings(*text.warnings).with_reading(Note("format", title))


def _split(line: str) -> list[str]:
    return [cell.strip() for cell in line.split("\t")] if line.count("\t") >= 2 else line.split()


def _is_position(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= _LONGEST_POSITION
