"""Searches around a solve, sections of a result, and commands."""

import json
from dataclasses import replace

import numpy as np
import pytest

import densest
from densest import Result, VerificationError
from densest.plugin import Command, Option, Search, Section, summary_rows, using, whole_number
from fakes import PAIRS, plugin
from support import command


class Lowest(Section):
    name = "lowest"

    def build(self, task, part):
        return min(part.vertices)


class Skipping(Search):
    name, options = "skip", (Option("skip", "Leave out the first vertices.", whole_number(1), "N"),)

    def rest(self, task):
        return task.data.subset(np.arange(task.options["skip"], task.data.n))

    def run(self, task, inner):
        return inner.solve(self.rest(task))

    def check(self, task, result, inner):
        return inner.check(self.rest(task), result)


def test_densest_sections_are_saved_shown_and_checked_for_each_group(tmp_path):
    with using(plugin(sections=[Lowest()])):
        result = densest.solve(PAIRS, top=2)
        assert (result.lowest, [group.lowest for group in result.groups]) == (0, [0, 4])
        assert ("Lowest", "0") in summary_rows(result)
        saved = result.to_dict()
        assert (saved["lowest"], saved["groups"][1]["lowest"]) == (0, 4)
        assert "lowest" in densest.verify(PAIRS, result).sections
        saved["groups"][1]["lowest"] = 5
        (tmp_path / "false.json").write_text(json.dumps(saved))
        with pytest.raises(VerificationError, match="lowest is 4, not 5"):
            densest.verify(PAIRS, tmp_path / "false.json")


def test_a_result_opens_whole_without_the_plugin(tmp_path):
    with using(plugin(sections=[Lowest()])):
        (result := densest.solve(PAIRS, top=2)).save(tmp_path / "r.json")
    loaded = Result.load(tmp_path / "r.json")
    assert (loaded.to_json(), str(loaded), loaded.groups[1].lowest) == (result.to_json(), str(result), 4)
    assert "lowest (its plugin is not installed)" in densest.verify(PAIRS, loaded).unchecked
    with pytest.raises(AttributeError, match="lowest"):
        _ = densest.solve(PAIRS).lowest


def test_a_section_that_fails_costs_a_warning():
    broken = type("Broken", (Section,), {"name": "broken", "build": lambda *_: {1, 2}})()
    with using(plugin(sections=[broken])):
        result = densest.solve(PAIRS)
        assert (result.status, result.broken, result.warnings[0].code) == ("optimal", None, "plugin-failed")


def test_densest_searches_nest_and_are_checked_the_same_way():
    with using(plugin(searches=[Skipping()])):
        result = densest.solve(PAIRS, skip=2, top=2)
        assert [group.vertices for group in result.groups] == [[2, 3], [4, 5]]
        assert (result.indices.tolist(), result.input.n) == ([2, 3], 6)
        verdict = densest.verify(PAIRS, result)
        assert (verdict.proven, "--skip 2" in verdict.question) == (True, True)
        with pytest.raises(VerificationError):
            densest.verify(PAIRS, replace(result, options={"top": 2}))


def test_the_thousandth_group_keeps_its_number():
    result = densest.solve([(2 * i, 2 * i + 1) for i in range(3)], top=3)
    many = replace(result, groups=result.groups[:1] * 1001)
    assert [title for title, _ in summary_rows(many)][-2:] == ["Group 1000", "Group 1001"]


class Count(Command):
    name, summary, shares = "count", "Count the vertices.", "reading"
    options = (Option("times", "A factor.", whole_number(1), "N", default=1),)

    def run(self, own, keywords):
        print(own["times"] * densest.read(own["file"], **keywords).n)


def test_densest_commands(tmp_path):
    (path := tmp_path / "a.csv").write_text("source,target,kind\na,b,x\nc,d,y\n")
    with using(plugin(commands=[Count()])):
        assert command("count", path, "--times", 5, "--where", "kind=x").stdout == "10\n"
        assert "Count the vertices." in command("--help").stdout
        assert "--times N" in command("count", "--help").stdout
        assert "--times (times= in Python) must be" in command("count", path, "--times", 0).stderr


def test_a_flag_that_is_given_twice_is_not_dropped(tmp_path):
    run = command("solve", tmp_path / "a.csv", "--top", 2, "--top", 3)
    assert (run.exit_code, "--top is given twice" in run.stderr) == (2, True)
