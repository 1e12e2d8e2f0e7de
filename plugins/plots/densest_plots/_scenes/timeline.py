"""The best density in each step of time, with the episodes marked."""

from __future__ import annotations

from datetime import datetime

import numpy as np

from densest import InputError, Result
from densest.jit import Array
from densest.plugin import phrases_of
from densest_plots._picture import MUTED, PALETTE, Areas, Dots, Layer, Lines, Panel, Picture, Ruler, Words
from densest_plots._scenes import members
from densest_plots._wording import moment

_MOST_STEPS = 4_000


def picture(result: Result) -> Picture:
    if not (columns := result.sections.get("timeline")):
        raise InputError("This result has no timeline. Solve with --window and --step, or run densest timeline.")
    starts, density = _places(columns["start"]), np.array(columns["density"], np.float64)
    step = starts[1] - starts[0] if len(starts) > 1 else _places(columns["end"])[0] - starts[0]
    joined = np.arange(0, len(starts), -(-len(starts) // _MOST_STEPS))  # Steps that share a pixel show their peak.
    corners = np.append(starts[joined], starts[-1] + step)
    outline = np.column_stack([np.repeat(corners, 2), np.pad(np.repeat(np.maximum.reduceat(density, joined), 2), 1)])
    layers: list[Layer] = [Areas([[np.vstack([outline, outline[:1]])]], MUTED, 0.3), Lines([outline], MUTED, 0.7)]
    top, legend = float(density.max()), []
    for number, part in enumerate([*result.groups] or [result]):
        if not (span := part.sections.get("when_iso")):
            continue
        colour, ends, height = PALETTE[number % len(PALETTE)], _places(span), part.density or 0
        spot, top = np.array([[ends.mean(), height]]), max(top, height)
        layers += [Lines([np.column_stack([ends, [height, height]])], colour, 2.5), Dots(spot, colour, 7, rimmed=True)]
        layers += [Words(spot, [str(number + 1)])] if result.groups else []
        if number < len(PALETTE):
            legend.append((f"{members.title_of(result, number)}, from {moment(span[0])}", colour))
    window = np.array([[corners[0], min(0, density.min())], [corners[-1], 1.12 * top or 1]])
    across = Ruler(scale="date") if isinstance(columns["start"][0], str) else Ruler("time")
    length, step_text = (phrases_of(result)[code] for code in ("span", "stride"))
    notes = [
        f"Grey is the best density in the window of {length} that starts at each step of {step_text}.",
        "An episode can stand higher, because its window may start at any time.",
    ]
    return Picture([Panel(layers, window, across, Ruler("density"))], legend, notes, size=(10, 5))


def _places(times: list[str] | list[float]) -> Array:
    """Dates become days since 1970, on the input's own clock."""
    if not isinstance(times[0], str):
        return np.array(times, np.float64)
    moments = (datetime.fromisoformat(str(time)).replace(tzinfo=None) for time in times)
    return np.array([(moment - datetime(1970, 1, 1)).total_seconds() / 86_400 for moment in moments])
