"""Tables as spreadsheets and other systems save them again."""

from fractions import Fraction

import pytest

import densest


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (tmp_path / "table.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "table.csv"

    return saved


def rows(delimiter, *lines):
    return "".join(delimiter.join(line) + "\n" for line in lines)


@pytest.mark.parametrize(
    ("delimiter", "large", "small"),
    [
        (",", '"1,500"', "0.5"),
        (",", "1500", '"0,5"'),
        (";", "1.500", "0,5"),
        (";", "1.500,0", "0,5"),
        (";", "1,500", "0.5"),
        (";", "1\u00a0500", "0,5"),
        (";", "1'500", "0.5"),
        ("\t", "1.500", "0,5"),
    ],
)
def test_a_column_settles_its_own_decimal_mark(saved, delimiter, large, small):
    table = rows(delimiter, ("source", "target", "weight"), ("a", "b", large), ("a", "c", large), ("b", "c", small))
    assert densest.solve(saved(table), weight=True).density_exact == Fraction(6001, 6)


@pytest.mark.parametrize("table", ["x;y;r\n0,5;1;800\n2,5;1;1.500\n", 'x,y,r\n0,1,800\n2,1,"1,500"\n'])
def test_a_mark_that_may_separate_thousands_is_refused(saved, table):
    with pytest.raises(densest.InputError, match=r"line 3: '1.500' in column 3 .* may be 1500"):
        densest.read(saved(table), crs="plane")


def test_unsettled_points_between_semicolons_get_a_warning(saved):
    disks = densest.read(saved("x;y;r\n0;1;800\n2;1;1.500\n"))
    assert disks.radius.tolist() == [800, 1.5]
    assert any("separate thousands" in each for each in disks.warnings)


def test_typographic_minus(saved):
    assert densest.read(saved("x,y,r\n\u22121.5,0,1\n2,0,1\n")).x.tolist() == [-1.5, 2]


@pytest.mark.parametrize(
    "content",
    [
        "from,to\nZoë,b\nb,c\n".encode() + "c,Zoë\n".encode("cp1252"),
        "from,to\nZoë,b\nb,c\nc,Zoe\u0308\n",
        "```csv\nfrom,to\nZoë,b\nb,c\nc,Zoë\n```\n",
        "Ends,,Values\nfrom,to,weight\nZoë,b,1\nb,c,1\nc,Zoë,1\n",
        "Exported,2024-03-31\nfrom,to,weight\nZoë,b,1\nb,c,1\nc,Zoë,1\n",
        "from,to,weight\nZoë,b,1\nb,c,1\nc,Zoë,1\nTotal,,3\n",
        "weight,caller,callee\n5,Zoë,b\n5,b,c\n7,c,Zoë\n",
    ],
    ids=["two encodings", "two normal forms", "fence", "group names", "export details", "totals", "weights first"],
)
def test_the_same_triangle(saved, content):
    result = densest.solve(saved(content))
    assert (set(result.vertices), result.density_exact) == ({"Zoë", "b", "c"}, 1)


def test_totals_are_not_a_disk_but_a_name_may_be_total(saved):
    assert densest.read(saved("id,x,y,r\na,1,2,1\nb,3,4,1\nTotal,4,6,2\n")).n == 2
    assert densest.read(saved("id,x,y,r\na,1,2,1\nb,3,4,1\nTotal,9,9,1\n")).n == 3
    assert densest.read(saved("from,to,weight\na,b,1\nb,c,1\nTotal,Shell,2\n")).m == 3


def test_weights_are_not_vertices(saved):
    with pytest.raises(densest.InputError, match="two columns besides its weight"):
        densest.read(saved("target,weight\na,1.5\nb,2\n"))


def test_addresses_cast_no_doubt_on_decimal_points(saved):
    result = densest.solve(saved("from,to,weight\n192.168.100.200,10.0.0.1,1.250\n"), weight=True)
    assert result.density_exact == Fraction(5, 8)


@pytest.mark.parametrize(
    ("cell", "decimal", "radius"), [("1,500", "point", 1500), ("1,500", "comma", 1.5), ("1.500", "comma", 1500)]
)
def test_a_flag_settles_the_decimal_mark(saved, cell, decimal, radius):
    assert densest.read(saved(f"x\ty\tr\n0\t1\t800\n2\t1\t{cell}\n"), crs="plane", decimal=decimal).radius[1] == radius
