"""Decides which columns of an edge table are the ends and the weights, and whether it has two sides.

The flags decide, then the names, then the values. Without any evidence, the first two columns are the ends. Where the
values speak against that, the user is asked.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest import InputError
from densest.plugin import InputOptions, Note, suggested
from densest_formats._patterns import pattern
from densest_formats._tables import evidence
from densest_formats._tables.centres import likely_centres
from densest_formats._tables.readings import Candidates, unclear_ends
from densest_formats._tables.table import Table
from densest_formats._text import column_names
from densest_formats._text.column_names import Pair

END_NAMES = (
    ("source", "target"),
    ("source", "destination"),
    ("sourceid", "targetid"),
    ("from", "to"),
    ("fromid", "toid"),
    ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("tail", "head"),
    ("u", "v"),
    *(
        (noun + one, noun + other)
        for noun in ("node", "vertex", "id", "gene", "protein", "user")
        for one, other in ("12", "ab")
    ),
)
WEIGHT_NAMES = ("weight", "weights")
_KONECT_BANNER = pattern(r"%\s*(sym|asym|bip)\b")
_CORRELATE = " If each column is a series, pass the table of their correlations, which pandas' corr() gives."
_MATRIX = " If it is a matrix, with one kind of thing down its side and another along its top, pass --format matrix."
_PLAIN_SIDES = ("left", "right")


class Roles(NamedTuple):
    ends: Pair
    weights: int | None
    sides: tuple[str, str] | None
    """The names of the two kinds of vertex, if there are two."""
    warnings: list[str]
    are_turned: bool = False
    """The edges run from the second of the `ends` to the first."""


def roles_of(table: Table, options: InputOptions, ends: Pair | None = None) -> Roles:
    warnings: list[str] = []
    chosen = table.choose_pair(options, "source", "target")
    ends = chosen or ends or usual_ends(table) or _ends(table, options, warnings)
    names = [table.names[column] if table.names else "" for column in ends]
    weights = weights_of(table, options, ends, warnings)
    sides = _sides(table, ends, options.take("two_sided"), warnings)
    if sides and not chosen and "sides" in options and list(map(column_names.is_person, names)) == [False, True]:
        raise _order_in_doubt(table, options, ends)
    return Roles(ends, weights, sides, warnings, not chosen and not sides and column_names.runs_backwards(*names))


def _order_in_doubt(table: Table, options: InputOptions, ends: Pair) -> InputError:
    things, people = map(table.key, ends)
    usual = suggested(("source", people), ("target", things))
    other = suggested(("source", things), ("target", people))
    return InputError(
        f"{table.origin}: {options.flag('sides')} takes the second end for what the first ends share, and here that is "
        f"{table.title(ends[1])}. To find a ring of accounts, put them first:\n  {usual}\nTo keep the order:\n  {other}"
    )


def weights_of(table: Table, options: InputOptions, ends: tuple[int, ...], warnings: list[str]) -> int | None:
    spare = [column for column in table.data_columns() if column not in ends]
    weight, weights = options.take("weight", False), None
    if weight is not False:
        weights = _own_weights(table, ends, spare) if weight is True else table.choose(weight, "--weight")
        if weight is True and table.names and weights != table.find(*WEIGHT_NAMES):
            warnings.append(Note("weights-guessed", f"Took the weights from {table.title(weights)}."))
    elif spare:
        unused = ", ".join(map(table.title, spare[:4])) + (f" and {len(spare) - 4} more" if len(spare) > 4 else "")
        may_weigh = options.take("duplicates") != "count"
        sentence = f"Left unused: {unused}.{_advice_on_weights(table, ends, spare) if may_weigh else ''}"
        if times := [column for column in spare if evidence.holds_times(table, column)]:
            has_unit = any(len(str(table.sample(column, slice(1))[0])) > 7 for column in times)  # Years have none.
            sentence += f" For the densest group within a span of time, pass --window {'7d' if has_unit else 10}."
        warnings.append(Note("unused-columns", sentence, columns=spare, listed=unused, may_weigh=may_weigh))
    return weights


def _advice_on_weights(table: Table, ends: tuple[int, ...], spare: list[int]) -> str:
    try:
        is_evident = evidence.Sample(table, _own_weights(table, ends, spare)).is_numeric
    except InputError:
        is_evident = False
    return " For weights, pass --weighted or --weight COLUMN." if is_evident else " For weights, pass --weight COLUMN."


def usual_ends(table: Table) -> Pair | None:
    """The ends by names that leave no doubt that the rows are edges."""
    if ends := column_names.neo4j_ends(table.names or ()):
        return ends
    for pair in END_NAMES:
        tail, head = map(table.find, pair)
        if tail is not None and head is not None:
            return tail, head
    return None


def named_ends(table: Table) -> Pair | None:
    """The ends by any names."""
    return usual_ends(table) or column_names.paired_ends(table.names or ()) or _two_things(table)


def _two_things(table: Table) -> Pair | None:
    """Columns such as user and item, unless another has as good a claim."""
    names, columns = table.names or (), table.data_columns()
    things = column_names.kinds(names)
    if len(things) < 2:
        return None
    if len(things) > 2:
        is_one_kind = column_names.kind(names[things[0]]) == column_names.kind(names[things[1]])
        is_by_id = ["id" in column_names.words(names[column]) for column in things]
        is_clear = is_one_kind or (all(is_by_id[:2]) and not any(is_by_id[2:]))
        return (things[0], things[1]) if things[:2] == columns[:2] and is_clear else None
    passed = [names[column] for column in columns[:2] if column not in things]
    nouns = ("", "rating", "review", "weight", *(column_names.noun(names[column]) for column in things))
    is_clear = all(column_names.is_time(name) or column_names.noun(name) in nouns for name in passed)
    return (things[0], things[1]) if is_clear else None


def _ends(table: Table, options: InputOptions, warnings: list[str]) -> Pair:
    weight = options.take("weight", False)
    weights = table.find(*WEIGHT_NAMES) if isinstance(weight, bool) else table.choose(weight, "--weight")
    later = {table.choose(key, flag) for flag, key in options.later_columns}
    columns = [column for column in table.data_columns() if column != weights and column not in later]
    _require_two(table, columns, weights)
    ends = columns[0], columns[1]
    named = named_ends(table)
    if named and set(named) == set(ends):
        return _undoubted(table, options, columns, ends, True, warnings)
    if named and weights not in named and not _share_names(table, ends):
        return _undoubted(table, options, columns, named, True, warnings)
    if len(columns) > 2:
        if evidence.look_like_neighbours(table):
            _doubt_neighbours(table, warnings)
        _check_row_numbers(table, options, columns)
        if rival := evidence.rival_ends(table, columns):
            if rival.is_clear:
                warnings.append(
                    Note(
                        "ends-guessed",
                        f"Chose the edges' ends because {rival.reason}. {table.beginning()} "
                        f"For the first two columns, pass {_flags(ends)}.",
                    )
                )
                return _undoubted(table, options, columns, rival.ends, True, warnings)
            warnings.append(
                Note(
                    "ends-in-doubt",
                    f"Took the first two columns as the edges' ends, but {rival.reason}. {table.beginning()} "
                    f"Pass {_flags(rival.ends)} if those are the ends, or {_flags(ends)} to confirm.",
                )
            )
    is_wide = table.names and len(table.data_columns()) - len(later) > 3
    if not (is_wide and evidence.look_like_series(table)):
        _check_times_and_places(table, options, columns, warnings)
    if is_wide:
        hint = _CORRELATE if evidence.look_like_series(table) else _MATRIX if evidence.look_like_counts(table) else ""
        raise unclear_ends(table, options, Candidates(table, columns), f".{hint}", None)
    _undoubted(table, options, columns, ends, False, warnings)
    if table.names and len(table.data_columns()) - len(later) > 2:
        warnings.append(
            Note("ends-guessed", f"Took the edges' ends from {table.title(ends[0])} and {table.title(ends[1])}.")
        )
    return ends


def _check_times_and_places(table: Table, options: InputOptions, columns: list[int], warnings: list[str]) -> None:
    """Neither is an end for want of better. Two columns alone leave no other ends, so times are only a warning."""
    ends, candidates = (columns[0], columns[1]), Candidates(table, columns)
    is_plain = table.width == 2 and all(table.integers(end) is not None for end in ends)
    if is_plain or konect_kind(table) or candidates[ends[0]].share(candidates[ends[1]]):
        return
    are_long_ids = all(candidates[end].is_epoch() for end in ends)
    times = [end for end in ends if candidates[end].is_evident_time() and not are_long_ids]
    if times and len(columns) > 2:
        first, second, *_ = sorted(columns, key=times.__contains__)
        raise unclear_ends(table, options, candidates, f": {table.title(times[0])} holds times.", (first, second))
    if times:
        sentence = f"Took {table.title(times[0])} as an end, but it holds times. Pass {_flags(ends)} to confirm."
        warnings.append(Note("ends-in-doubt", sentence))
    for centres, settings in list(likely_centres(table, options).items())[:1]:
        doubt = f"{table.called(*sorted(centres))} look like coordinates"
        if set(centres) & set(ends) and ("crs", "lonlat") in settings:
            raise unclear_ends(table, options, candidates, f": {doubt}.", ends)
        warnings.append(Note("read-as-edges", f"Read as edges, but {doubt}. For places: {suggested(*settings)}"))


def _undoubted(
    table: Table, options: InputOptions, columns: list[int], ends: Pair, are_named: bool, warnings: list[str]
) -> Pair:
    """Three columns leave little choice, so there a doubt is only a warning."""
    if len(columns) < 3 or konect_kind(table):
        return ends
    candidates = Candidates(table, columns)
    if doubt := candidates.doubt(ends, are_named):
        if len(columns) > 3 or candidates.has_better(ends):
            raise unclear_ends(table, options, candidates, f": {doubt}.", ends)
        if "ends-in-doubt" not in map(Note.code_of, warnings):
            advice = f"Name the ends with --source and --target, or pass {_flags(ends)} to confirm."
            warnings.append(Note("ends-in-doubt", f"Took {table.called(*ends)} as the ends, but {doubt}. {advice}"))
    return ends


def _flags(ends: Pair) -> str:
    return f"--source {ends[0] + 1} --target {ends[1] + 1}"


def _share_names(table: Table, columns: Pair) -> bool:
    one, other = (evidence.Sample(table, column) for column in columns)
    return not one.is_numeric and not one.is_measure() and one.share(other) > 0.25


def _require_two(table: Table, columns: list[int], weights: int | None) -> None:
    if len(columns) == 1 and weights is not None:
        raise InputError(
            f"{table.origin}: an edge needs two columns besides its weight. {table.listing()} "
            "Add the missing one, or name the ends with --source and --target."
        )
    if len(columns) < 2:
        raise InputError(
            f"{table.locate(0)}: an edge needs two columns. {table.listing()} "
            "Give two vertices a row, or name the delimiter with --delimiter."
        )


def _doubt_neighbours(table: Table, warnings: list[str]) -> None:
    message = (
        f"The rows differ in length, and seem to list each vertex's neighbours. {table.beginning()} "
        "If so, pass --format adjlist. If each row is a group, such as a basket, pass --format hypergraph. "
        "If each is one edge, pass --source 1 --target 2."
    )
    if table.width > 3 or not evidence.Sample(table, 2).is_numeric:
        raise InputError(f"{table.origin}: {message}")
    warnings.append(Note("ends-in-doubt", message))  # The third cells may be weights.


def _check_row_numbers(table: Table, options: InputOptions, columns: list[int]) -> None:
    first, second, third = columns[:3]
    counter = table.integers(first)
    if counter is None or table.height < 4 or any((np.diff(part) != 1).any() for part in (counter[:64], counter)):
        return
    following = table.integers(second)
    if following is None or ((following[:-1] != counter[1:]).any() and table.integers(third) is not None):
        if len(columns) > 3:
            cause = f": {table.title(first)} counts up, so it seems to number the edges."
            raise unclear_ends(table, options, Candidates(table, columns), cause, (first, second))
        raise InputError(
            f"{table.locate(0)}: {table.title(first)} counts up from here, so it seems to number the edges. "
            f"{table.beginning()} If so, pass {_flags((second, third))}. "
            f"If it holds vertices, pass {_flags((first, second))}."
        )


def _own_weights(table: Table, ends: tuple[int, ...], spare: list[int]) -> int:
    if (named := table.find(*WEIGHT_NAMES)) is not None:
        return named
    if not spare:
        raise InputError(f"{table.origin} has no column of weights. {table.listing()} Solve without weights.")
    if spare[0] > max(ends) and (len(spare) == 1 or not table.names or table.names == table.remark):
        return spare[0]
    if (rating := table.find("rating")) in spare:
        return rating
    raise InputError(
        f"{table.origin}: it is not clear which column holds the weights. {table.listing()} "
        "Name it with --weight COLUMN (weight= in Python)."
    )


def konect_kind(table: Table) -> str | None:
    banner = _KONECT_BANNER.match(table.preamble[0][1]) if table.preamble else None
    return banner[1] if banner else None


def _sides(table: Table, ends: Pair, asked: bool | None, warnings: list[str]) -> tuple[str, str] | None:
    if asked is False:
        return None
    if konect_kind(table) == "bip":
        return _PLAIN_SIDES
    names = [table.names[column] if table.names else "" for column in ends]
    if all(spaces := [column_names.NEO4J_END.fullmatch(name) for name in names]):
        one, other = (space[2] or "" for space in spaces if space)
        return (one or "left", other or "right") if one != other else _PLAIN_SIDES if asked else None
    one, other = map(column_names.noun, names)
    kinds = set(map(column_names.kind, names))
    if asked or (len(kinds) == 2 and None not in kinds):
        return (one, other) if one and other and one != other else _PLAIN_SIDES
    if ends == (0, 1) and evidence.look_like_ratings(table):
        if table.delimiter == "::":
            return "user", "item"
        warnings.append(
            Note("sides-in-doubt", "The rows look like ratings. If user 1 is not item 1, pass --two-sided yes.")
        )
    elif _may_be_two_kinds(names) and evidence.Sample(table, ends[0]).share(evidence.Sample(table, ends[1])):
        warnings.append(
            Note(
                "sides-in-doubt",
                f"An id in both {table.title(ends[0])} and {table.title(ends[1])} is one vertex. "
                "If they are different kinds of thing, pass --two-sided yes.",
            )
        )
    return None


def _may_be_two_kinds(names: list[str]) -> bool:
    """Ids of two different things, of which at least one is unknown here."""
    one, other = (set(column_names.words(name)) for name in names)
    is_unknown = None in map(column_names.kind, names) and not column_names.paired_ends(names)
    is_one_known = any(column_names.kind(name) is not None for name in names) and not one & other
    is_one_known &= not any(map(column_names.states_direction, names))
    return is_unknown and (is_one_known or (one & other == {"id"} and min(len(one), len(other)) > 1))


def are_two_kinds(table: Table, source: int, targets: list[int]) -> bool:
    """With several targets. Names that recur in both are one kind. Numbers recur by chance, so the header decides."""
    first, others = evidence.Sample(table, source), [evidence.Sample(table, column) for column in targets]
    if not first.is_numeric:
        return not any(map(first.share, others))
    if not table.names:
        return False
    names = [table.names[column] for column in (source, *targets)]
    stems = [{word for word in column_names.noun(name).split("_") if word.isalpha()} for name in names]
    kinds = list(map(column_names.kind, names))
    is_alike = any(stems[0] & stem for stem in stems[1:]) or (kinds[0] is not None and kinds[0] in kinds[1:])
    return not is_alike and not column_names.states_direction(names[0])
