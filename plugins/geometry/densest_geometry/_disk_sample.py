"""The (1 + epsilon) algorithm: Section 5 of Har-Peled and Rahul.

The paper's sample is larger than most graphs, since it must keep the density of every subset. Here the sample doubles
until the answer's true density is near a bound that needs only the optimum's density to be kept.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from densest import Graph
from densest.jit import Array
from densest.plugin import Answer, Task
from densest_geometry import _tree
from densest_geometry._accuracy import Accuracy, greatest_mean
from densest_geometry._disk_graph import whole_tree
from densest_geometry._random_tree import Counts, RandomTree


def solve(task: Task, accuracy: Accuracy, draws: int, bytes_a_draw: int) -> Answer:
    random, tree = np.random.default_rng(task.seed), whole_tree(task)
    best, best_density = Answer(tree.number), 0.0
    task.offer(best)
    task.progress("estimating degrees")
    sampler = RandomTree(tree, accuracy.limit, random, task.stop)
    counts = sampler.count()
    edges, estimated = int(counts.degree.sum()) / 2, int(np.count_nonzero(counts.level))
    skew = accuracy.skew if estimated else 1.0
    goal = accuracy.sample_ratio / skew if 0 < skew < 1 else 1 - accuracy.epsilon
    while draws < edges and not task.stopped:
        task.reserve(bytes_a_draw * draws, f"a sample of {draws:,} intersecting pairs")
        task.progress(f"sampling {draws:,} of about {edges:,.0f} intersecting pairs")
        sample = sample_edges(sampler, counts, draws, random)
        if task.stopped:
            break
        task.progress(f"solving a sample of {draws:,} pairs")
        found = task.solve(sample, epsilon=accuracy.epsilon / 4)
        if found.vertices is None or found.bound is None or task.stopped:
            break
        if (density := _density(tree, found.vertices)) >= best_density:
            best, best_density = Answer(tree.number[found.vertices]), density
        # A set of density d has at least 2d + 1 disks, and the fewer it has, the more its sample can stray.
        size = 2 * best_density + 1
        uniform_bound = greatest_mean(float(found.bound) * size, accuracy.log_odds) / size * edges / draws
        bound = Fraction(uniform_bound / skew) if skew else None
        details = {"sampled_pairs": draws, "estimated_degrees": estimated}
        best = replace(best, bound=bound, probabilistic=True, details=details)
        task.offer(best)
        if best_density >= goal * uniform_bound:
            return best
        draws *= 2
    return best if task.stopped or draws < edges else _solve_whole_graph(task, accuracy, best)


def sample_edges(sampler: RandomTree, counts: Counts, draws: int, random: np.random.Generator) -> Graph:
    """Pick disks by degree and a neighbour of each (Section 5.2). An edge weighs as often as it was drawn."""
    n = len(counts.degree)
    tails = np.repeat(np.arange(n, dtype=np.int32), random.multinomial(draws, counts.degree / counts.degree.sum()))
    heads = sampler.neighbours(tails, counts)
    tails, heads = tails[heads >= 0], heads[heads >= 0]
    keys = np.minimum(tails, heads).astype(np.int64) * n + np.maximum(tails, heads)
    keys, repeats = np.unique(keys, return_counts=True)
    return Graph(n, keys // n, keys % n, repeats)


def _density(tree: _tree.Tree, places: Array) -> float:
    return float(_tree.degrees(_tree.build(tree.balls[:, places], tree.lonlat)).mean()) / 2


def _solve_whole_graph(task: Task, accuracy: Accuracy, best: Answer) -> Answer:
    """The sparse case of Theorem 5.9."""
    found = task.solve(task.graph, epsilon=accuracy.epsilon if task.epsilon else None)
    if found.vertices is None:
        return best
    return Answer(found.vertices, found.bound, found.certificate, details={"sampled_pairs": 0})
