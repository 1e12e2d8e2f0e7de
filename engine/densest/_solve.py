"""`solve`, with a keyword for each built-in option so that editors complete them.

tools/write_options.py writes those keywords and their help from the declarations.
"""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, Literal

from densest._api import solve_request
from densest._base.progress import Report
from densest._results.result import Result
from densest._routing.parsing import parse_request


def solve(
    data: object,
    problem: str = "densest",
    *,
    progress: bool | Report | None = None,
    k: Any = None,
    top: int | None = None,
    time_limit: float | None = None,
    weight: bool | str | int | None = None,
    radius: Any = None,
    label: str | int | None = None,
    cohesion: bool | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    vertex_weights: Any = None,
    vertex_bonuses: Any = None,
    gamma: Any = None,
    disjoint: Literal["vertices", "edges"] | None = None,
    shuffles: int | None = None,
    outsiders: int | None = None,
    rounds: int | None = None,
    report_limit: int | None = None,
    samples_per_disk: int | None = None,
    solver: str | None = None,
    epsilon: float | None = None,
    memory_limit: int | str | None = None,
    seed: int | None = None,
    verify: str | None = None,
    duplicates: Literal["sum", "max", "min", "first", "count"] | None = None,
    directed: bool | str | None = None,
    two_sided: bool | str | None = None,
    source: str | int | None = None,
    target: str | int | Sequence[str | int] | None = None,
    members: str | int | None = None,
    max_members: int | None = None,
    lowercase_ids: bool | None = None,
    negative: Literal["keep", "abs", "drop"] | None = None,
    project: bool | None = None,
    nodes: Any = None,
    nodes_id: str | int | None = None,
    discount: Literal["log"] | None = None,
    window: str | float | timedelta | None = None,
    step: str | float | timedelta | None = None,
    time: str | int | Sequence[str | int] | None = None,
    together: str | float | timedelta | None = None,
    x: str | int | None = None,
    y: str | int | None = None,
    crs: str | None = None,
    layer: str | None = None,
    near: Any = None,
    within: Any = None,
    inside: Any = None,
    start: str | int | None = None,
    end: str | int | None = None,
    group: str | int | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    format: str | None = None,
    where: str | Sequence[str] | None = None,
    split: str | int | Sequence[str | int] | None = None,
    list_separator: str | None = None,
    comments: bool | str | None = None,
    header: bool | str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    max_vertices: int | None = None,
    max_line_bytes: int | None = None,
    max_nesting: int | None = None,
    max_unpacked_bytes: int | None = None,
    scheduler: Any = None,
    workers: int | None = None,
    worker_memory: int | str | None = None,
    **options: Any,
) -> Result:
    """Find the densest part of `data`, where density is total edge weight divided by the number of vertices.

    Each flag of the command is a keyword: `--time-limit 5` is `time_limit=5`, and `--weighted` is `weight=True`.

    Args:
        data: A file or folder; a graph of NetworkX, igraph or rustworkx; a data frame or Arrow table; a sparse or
            square matrix; an array or iterable of pairs or weighted triples; or an input such as `Graph`.
        problem: The question: 'densest', 'k-subgraph', 'directed', 'clique', 'k-vertex-connected', 'k-edge-connected',
            'path', 'tree' or 'forest'.
        progress: True or False to show or hide progress (the default shows it on a terminal), or a function
            that takes each message.
        k: With --problem k-subgraph: the number of vertices to choose. With --problem k-vertex-connected: no fewer
            vertices may disconnect the answer. With --problem k-edge-connected: the least weight of a cut. With
            --problem clique: the size of the cliques to count.
        top: Find this many disjoint groups, each the densest in what is left.
        time_limit: Stop searching after this long, with the best answer and bound. Default: 10 for hard problems.
        weight: Take edge weights from this column: a name, or a position from 1.
        radius: Each point's radius: a length, or a column's name.
        label: The column or attribute of names. Default: an evident one.
        cohesion: Count each edge by how much its ends' surroundings coincide, to find close-knit groups.
        min_size: With --problem densest: choose at least this many vertices.
        max_size: With --problem densest: choose at most this many vertices.
        vertex_weights: With --problem densest or --problem clique: divide by these, not by the count: a table of label
            and number.
        vertex_bonuses: With --problem densest or --problem clique: add these to the edge weight: a table of label and
            number.
        gamma: With --problem k-vertex-connected or --problem k-edge-connected: let the solver mader relax k to k / G,
            for a better factor.
        disjoint: With --top, what the groups may not share. Default: vertices.
        shuffles: Also solve this many shuffled copies, to see what chance gives.
        outsiders: List this many vertices outside the answer that have the most weight into it.
        rounds: With --solver greedy++: peel at most this many times. Default: 30, or 10,000 with --epsilon.
        report_limit: With --solver disk-peel or --solver disk-sample: estimate the degree of a disk with more
            neighbours than this. A low limit weakens the guarantee. Default: what --epsilon needs.
        samples_per_disk: With --solver disk-sample: begin with this many sampled pairs for each disk. Default: 2 /
            epsilon.
        solver: Run this solver alone. 'densest solvers' lists them.
        epsilon: Accept a density of (1 - E) times the optimum.
        memory_limit: Use no solver that needs more, such as 4GB. Default: half of the machine.
        seed: The seed of whatever is drawn at random. Default: 0.
        verify: Also have this verifier confirm the result, such as lp.
        duplicates: How to merge a repeated pair whose weights differ. With count, a pair weighs the number of its rows.
        directed: Keep the edges' directions, as --problem directed does anyway.
        two_sided: Whether the ends are two kinds of thing. Detected if not given.
        source: The column of each edge's first end: a name, or a position from 1.
        target: The column of each edge's second end. Repeat it to join the source to several.
        members: Join every two members of the list in this column, such as a paper's authors.
        max_members: With --project, --together or --members, leave out each item or team with more members than this.
        lowercase_ids: Put ids in lower case, so that Ann and ann are one vertex.
        negative: What to do with weights below 0, once repeats are merged. It implies --weighted.
        project: Join two first ends that share a second end. The weight is how many they share.
        nodes: A table with a row for each vertex, for names and attributes.
        nodes_id: The column of ids in --nodes. Default: an evident one.
        discount: In two-sided data, divide each edge by ln(d + 5), where d is the degree of its second end.
        window: Find the densest answer in any span of time this long, such as 7d. Units: ms, s, min, h, d, w, mo, y.
        step: With --window, also give the best density in windows that start this far apart.
        time: The column that says when each row happened. Default: an evident one. Twice for day and hour.
        together: As --project, but two share a second end only by rows at most this far apart, such as 60s.
        x: The column of each disk's x or longitude.
        y: The column of each disk's y or latitude.
        crs: What the coordinates are: lonlat, plane, or a code such as EPSG:3301.
        layer: The layer to read from a GeoPackage that has several.
        near: Keep the disks or shapes that meet a circle round this point, longitude first.
        within: The radius of that circle, such as 5km.
        inside: Keep the disks or shapes that meet a region: GeoJSON, or another file of shapes.
        start: The column of each interval's start: numbers or timestamps.
        end: The column of each interval's end, which is not part of it.
        group: The column that keeps intervals apart, such as a room.
        date_order: How to read a date such as 03/04/2024.
        format: The file's format, where it is not recognised.
        where: Keep some rows, or vertices of --nodes: 'kind=a|b', 'kind!=c' or 'score>=700'. If repeated, all must
            hold.
        split: This column holds lists: count its row once for each item.
        list_separator: What separates the items of a list, such as / or space. Detected if not given.
        comments: Whether a full row that starts with # or % may be a comment. Default: yes.
        header: Whether the first row is a header. Detected if not given.
        delimiter: What separates the cells: comma, semicolon, tab, space, pipe, colons.
        decimal: The decimal mark. Detected if not given.
        encoding: The text encoding, such as cp1251. Detected if not given.
        sheet: The sheet to read from a workbook that has several.
        max_vertices: The most vertices that a file may declare. The default is 50,000,000.
        max_line_bytes: The longest line of a text file, other than JSON and XML. The default is 100,000,000.
        max_nesting: The deepest nesting in GML, JSON and XML. The default is 200.
        max_unpacked_bytes: The most that an archive or a workbook may unpack to. The default is 4,000,000,000.
        scheduler: Use the Dask scheduler at this address.
        workers: Start a local Dask cluster of this many workers.
        worker_memory: The memory limit of each of its workers, such as 2GB.
        **options: The options that other plugins declare.

    Raises:
        InputError: The input or an option is wrong.
        NoSolverError: No solver could answer.
        VerificationError: No answer passed its check.
        Interrupted: On Ctrl-C. Its `result` is the best answer so far.

    >>> result = solve([("a", "b"), ("b", "c"), ("c", "a"), ("x", "y")])
    >>> result.status, result.vertices, result.density
    ('optimal', ['a', 'b', 'c'], 1.0)
    """
    keywords = {
        name: value for name, value in locals().items() if name not in ("data", "problem", "progress", "options")
    }
    return solve_request(data, parse_request(problem, keywords | options, data), progress)
