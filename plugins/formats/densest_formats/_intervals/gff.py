"""GFF and GTF annotations: nine columns with tabs, whose positions count from 1 and include the end."""

from __future__ import annotations

from collections import Counter

from densest import Intervals
from densest.plugin import InputOptions, Note, Source
from densest_formats._tables.selection import selected_rows
from densest_formats._tables.table import Table
from densest_formats._text.decoding import Text, decode, error_at

_NAMES = ("seqid", "source", "type", "start", "end", "score", "strand", "phase", "attributes")
_LONGEST_POSITION = 18


def read_gff(source: Source, options: InputOptions) -> Intervals:
    text = decode(source, options.take("encoding"))
    table = _table(source.name, text)
    table = selected_rows(table, options)
    starts, ends = [start - 1 for start in table.objects(3)], table.objects(4)
    intervals = Intervals(starts, ends, groups=table.objects(0), locate=table.locate)
    intervals.first_position = 1
    warnings = [*text.warnings, *table.warnings]
    if len(types := [name for name, _ in Counter(table.objects(2)).most_common()]) > 1:
        warnings.append(
            Note(
                "mixed-features",
                f"Features of {len(types):,} types count alike, so a gene overlaps its own parts. "
                f"To keep one type, pass --where type={'gene' if 'gene' in types else types[0]:.40}.",
            )
        )
    title = "GTF" if any('_id "' in cell for cell in table.sample(8)) else "GFF"
    return table.linked(intervals).with_warnings(*warnings).with_reading(Note("format", title), "each end included")


def _table(origin: str, text: Text) -> Table:
    columns: list[list[str | int]] = [[] for _ in _NAMES]
    numbers = []
    for number, line in enumerate(text.lines(), 1):
        if line.startswith(("##FASTA", ">")):
            break
        if not line.strip() or line.lstrip().startswith(("#", "track ", "browser ")):
            continue
        cells = [cell.strip() for cell in line.strip().split("\t" if line.count("\t") >= 7 else None, 8)]
        is_whole = len(cells) >= 8 and all(each.isdecimal() and len(each) <= _LONGEST_POSITION for each in cells[3:5])
        if not is_whole or int(cells[3]) > int(cells[4]):
            problem = "a GFF line has nine columns, with a start in the fourth and an end, no smaller, in the fifth."
            raise error_at(origin, number, f"{problem} Correct it, or pass --format tsv with --start and --end.")
        row: list[str | int] = [*cells[:3], int(cells[3]), int(cells[4]), *cells[5:], ""]
        for column, cell in zip(columns, row, strict=False):
            column.append(cell)
        numbers.append(number)
    return Table(
        origin, len(_NAMES), len(numbers), _NAMES, columns.__getitem__, lambda row: f"{origin}, line {numbers[row]}"
    )
