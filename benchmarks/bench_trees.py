"""How close the densest path and tree of real graphs come to their bounds under the default time limit."""

from functools import partial

import densest
from harness import Row, data_file, once

_INPUTS = [
    ("krogan2006_core.txt", {"weight": True}),
    ("krogan2006_core.txt", {}),
    ("USAir97.net", {"weight": True}),
    ("USAir97.net", {}),
    ("cal.cedge", {"source": 2, "target": 3, "weight": 4}),
]


def gaps(_):
    for name, options in _INPUTS:
        for problem in ("path", "tree"):
            seconds, result = once(partial(densest.solve, data_file(name), problem, **options))
            gap = 0 if result.status == "optimal" else 100 * (1 - result.density / result.upper_bound)
            title = f"{name}: {'weighted' if options else 'unweighted'} {problem}, below the bound"
            yield Row(title, gap, "%", at_most=5, note=f"{result.status}, {result.size:,} vertices, {seconds:.2f} s")


PARTS = [gaps]
