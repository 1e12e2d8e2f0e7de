"""A plugin's option keeps its name, whatever is built in under the same one."""

import pytest

import densest
from densest._cli.commands import Solve
from densest._cli.flags import shared_options
from densest._plugins.rivals import RESERVED
from densest.plugin import Option, Reader, Section, Table, Transform, hookimpl, read_table, using, whole_number
from support import command

BUILT_IN = sorted({option.name for option in (*shared_options("question"), *Solve.options)} - RESERVED)
LOG = "source,target,time\na,b,1\nb,c,1\nc,a,5\n"


class Snapshots(Reader):
    name = "snapshots"

    def __init__(self, option):
        self.option = option

    def recognise(self, source):
        return 3 if source.suffix == ".snap" else 0

    def read(self, source, options):
        wanted = options.take(self.option, 1)
        rows = [row for row in map(str.split, source.read_bytes().decode().splitlines()) if int(row[0]) == wanted]
        columns = {"source": [row[1] for row in rows], "target": [row[2] for row in rows]}
        return read_table(Table.of(source.name, columns), options)

    @hookimpl
    def densest_readers(self):
        return [self]

    @hookimpl
    def densest_input_options(self):
        return [Option(self.option, "Which snapshot.", whole_number(1), "N")]


@pytest.fixture
def snapshots(tmp_path):
    (path := tmp_path / "t.snap").write_text("1 a b\n1 b c\n1 a c\n2 a b\n")
    return path


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_readers_option(name, snapshots, tmp_path):
    with using(Snapshots(name)):
        result = densest.solve(snapshots, **{name: 2})
        assert (result.density, result.warning_codes) == (0.5, [])
        flag = f"-{name}" if len(name) == 1 else "--" + name.replace("_", "-")
        assert command("solve", snapshots, flag, 2, "-o", tmp_path / "r.json").exit_code == 0
        assert densest.Result.load(tmp_path / "r.json").density == 0.5
        assert densest.verify(snapshots, tmp_path / "r.json").proven
        assert densest.verify(densest.read(snapshots, **{name: 2}), result).proven


@pytest.mark.parametrize(
    ("name", "flags"), [("window", "--window 2"), ("time", "--time time --window 2"), ("project", "--project")]
)
def test_other_files_keep_the_built_in_flag(name, flags, tmp_path):
    (path := tmp_path / "log.csv").write_text(LOG)
    before = command("solve", path, *flags.split())
    with using(Snapshots(name)):
        after = command("solve", *flags.split(), path)
    assert before.exit_code == after.exit_code == 0
    assert before.stdout.split("Time")[0] == after.stdout.split("Time")[0]


class First(Transform):
    is_reading_option = True

    def __init__(self, name):
        self.name, self.options = name, (Option(name, "Keep this many vertices.", whole_number(1), "N"),)

    def apply(self, data, options):
        return data.subgraph(range(options[self.name]))

    @hookimpl
    def densest_steps(self):
        return [self]


class Echo(Section):
    name = "echo"

    def __init__(self, option):
        self.options = (Option(option, "Say this.", whole_number(1), "N"),)

    def build(self, task, part):
        return task.options[self.options[0].name]

    @hookimpl
    def densest_sections(self):
        return [self]


@pytest.mark.parametrize("name", ["cohesion", "split", "window", "negative", "project"])
def test_the_option_of_a_step_or_a_section(name, tmp_path):
    (path := tmp_path / "log.csv").write_text(LOG)
    with using(First(name)):
        result = densest.solve(path, **{name: 2})
        assert (result.density, densest.verify(path, result).proven) == (0.5, True)
    with using(Echo(name)):
        result = densest.solve(path, **{name: 2})
        assert (result.density, result.echo, densest.verify(path, result).proven) == (1, 2, True)
