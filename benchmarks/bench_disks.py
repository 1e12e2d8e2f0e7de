"""Disks, against listing their pairs."""

import json
from functools import partial

import numpy as np
from scipy.spatial import KDTree

import densest
from densest_geometry import DiskIndex
from harness import DENSEST, Row, agree, baseline, command, cost, data_file, faster, isolated, memory, once, timed


def random_disks(n, pairs, layout):
    """Log-normal radii, scaled to give about that many pairs."""
    rng = np.random.default_rng(1)
    radius, centre = rng.lognormal(0, 0.5, n), rng.random((2, n))
    if layout == "clustered":
        cluster = rng.integers(0, 30, n)
        centre = centre[:, cluster] + rng.normal(size=(2, n)) * rng.uniform(0.01, 0.05, 30)[cluster]
    one, other = rng.integers(0, n, (2, 4_000_000))
    apart = np.hypot(*(centre[:, one] - centre[:, other])) / (radius[one] + radius[other])
    return densest.Disks(*centre, radius * np.quantile(apart, 2 * pairs / n**2))


def _listed(centres, radius, rows):
    """The pairs in which one of `rows` is the larger disk, by SciPy's k-d tree on all cores, and the time for them."""
    tree = KDTree(centres)

    def work():
        found = []
        for part in np.array_split(rows, 1 + len(rows) // 500):
            near = tree.query_ball_point(centres[part], 2 * radius[part], return_sorted=False, workers=-1)
            found += zip(part, map(np.array, near), strict=True)
        return found

    return once(work)


def towers(settings):
    ours = min(command(DENSEST, "solve", data_file("270.csv"), "--json") for _ in range(2))
    result = json.loads(ours.output)
    agree((result["status"], result["bound_kind"]), ("optimal", "certificate"), "270.csv")
    yield memory(f"270.csv, exact, whole command in {ours.seconds:.2g} s", ours.peak, 1.5)
    if settings.slow:
        balls = densest.read(data_file("270.csv")).balls
        listing, candidates = _listed(balls[:3].T, balls[3], np.arange(balls.shape[1]))
        pairs = []
        for row, near in candidates:
            reach = balls[3, row] * balls[4, near] + balls[4, row] * balls[3, near]
            near = near[np.linalg.norm(balls[:3, near].T - balls[:3, row], axis=1) <= reach]
            pairs.append(np.c_[np.full(len(near), row), near])
        solving, optimum = once(partial(baseline().max_density, baseline().simple(np.concatenate(pairs))))
        agree(result["density_exact"], str(optimum), "270.csv")
        yield faster("270.csv: against listing and the baseline", ours.seconds, listing + solving, 50)


def _approximate(n, pairs, layout, solver=None):
    densest.solve(random_disks(60_000, 2e7, layout), epsilon=0.1, solver=solver)  # Loads the compiled code.
    seconds, result = once(partial(densest.solve, random_disks(n, pairs, layout), epsilon=0.1, solver=solver))
    return seconds, result.density, result.upper_bound, result.bound_kind


def million(_):
    for layout in ("uniform", "clustered"):
        (ours, density, bound, kind), peak = isolated(_approximate, 10**6, 1.1e9, layout)
        agree(kind, "certificate", layout)
        name, disks = f"1M {layout} disks, 1.1e9 pairs", random_disks(10**6, 1.1e9, layout)
        yield Row(f"{name}: proven share", 100 * density / bound, "%", 90)
        yield memory(name, peak, 2)
        sample, _ = _listed(np.c_[disks.x, disks.y], disks.radius, np.arange(10_000))
        yield faster(f"{name}: against listing", ours, 100 * sample, 1, "from 1% of the disks")
        yield cost(f"1M {layout} disks: ten times the pairs", _approximate(10**6, 1.1e10, layout)[0], ours, 4)


def paper(_):
    for layout in ("uniform", "clustered"):
        bound = densest.solve(random_disks(10**5, 1e8, layout), epsilon=0.02).upper_bound
        for solver in ("disk-balance", "disk-peel", "disk-sample"):
            seconds, density, *_ = _approximate(10**5, 1e8, layout, solver)
            name = f"100,000 {layout} disks: {solver}, true share"
            yield Row(name, 100 * density / bound, "%", note=f"{seconds:.2g} s; at least, and at most 2 points more")


def estimation(_):
    """The paper's solvers with estimated degrees, against themselves with a limit that no degree reaches."""
    disks = random_disks(30_000, 2e8, "clustered")
    bound = densest.solve(disks, epsilon=0.02).upper_bound
    for solver in ("disk-peel", "disk-sample"):
        for epsilon, limit in ((0.5, None), (0.1, 1000)):
            solve = partial(densest.solve, disks, solver=solver, epsilon=epsilon)
            seconds, result = once(partial(solve, report_limit=limit))
            counting, exact = once(partial(solve, report_limit=disks.n))
            estimated = result.details["estimated_degrees"]
            agree((estimated > 0, exact.details["estimated_degrees"]), (True, 0), "estimation")
            note = f"{estimated:,} estimates, {seconds:.2g} s; counting {exact.density / bound:.1%}, {counting:.2g} s"
            name = f"{solver}, epsilon {epsilon}, limit {limit or 'default'}: true share"
            yield Row(name, 100 * result.density / bound, "%", note=note)


def index(_):
    """Queries at 20 places among a million uniform disks, once the nodes that they need are built."""
    rng = np.random.default_rng(1)
    disks, places = DiskIndex(densest.Disks(*rng.random((2, 10**6)), 0.001)), rng.uniform(0.45, 0.55, (20, 2)).tolist()

    def ask(method, radius, **options):
        return np.array([method(x, y, radius, **options) for x, y in places])

    few, many = 0.1, 0.45
    ask(disks.sample, many, size=1000)
    for method in (disks.count, disks.sample):
        short, long = (timed(partial(ask, method, radius))[0] / len(places) for radius in (few, many))
        yield cost(f"DiskIndex.{method.__name__}: 20 times the neighbours", long, short, 2)
    for radius in (few, many):
        exact = ask(disks.count, radius, epsilon=0)
        error = float(abs(ask(disks.count, radius) / exact - 1).max())
        seconds = timed(partial(ask, disks.count, radius, epsilon=0))[0] / len(places)
        name = f"DiskIndex.count, {exact.mean():,.0f} neighbours: largest error"
        yield Row(name, 100 * error, "%", at_most=10, note=f"an exact count takes {seconds:.3g} s")


PARTS = [towers, million, paper, estimation, index]
