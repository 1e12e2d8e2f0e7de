"""A table of vertices beside a file of edges."""

import densest


def test_a_labels_position_counts_in_the_file_and_one_side_may_go_without(tmp_path):
    (tmp_path / "ratings.csv").write_text("user,item\n1,1\n1,2\n2,1\n2,2\n")
    (tmp_path / "items.csv").write_text("item,title,year\n1,Up,2009\n2,Heat,1995\n")
    result = densest.solve(tmp_path / "ratings.csv", nodes=tmp_path / "items.csv", label="2")
    assert {"Up", "Heat"} <= set(result.names)
    assert "nodes-missing" not in [warning.code for warning in result.warnings]
