import sys
import zipfile
from importlib import metadata

import pytest

from densest._plugins.entry_points import entry_points

FILES = {
    "METADATA": "Metadata-Version: 2.1\nName: odd.one\nVersion: {}\n",
    "entry_points.txt": "[other]\nx = y\n\n[densest]\n# a = b\nodd = os.path : join [extra]\n[last]\nz = y\n",
}


def described(entries):
    return sorted((each.name, repr(each.load())) for each in entries)


@pytest.mark.parametrize("zipped", [False, True])
def test_it_finds_what_the_standard_library_finds(tmp_path, monkeypatch, zipped):
    for folder, version in (("Odd.One-1.dist-info", 1), ("odd_one-2.dist-info", 2)):
        place = tmp_path / str(version)
        if zipped:
            with zipfile.ZipFile(place, "w") as archive:
                for name, text in FILES.items():
                    archive.writestr(f"{folder}/{name}", text.format(version))
        else:
            (place / folder).mkdir(parents=True)
            for name, text in FILES.items():
                (place / folder / name).write_text(text.format(version))
        monkeypatch.setattr(sys, "path", [str(place), *sys.path])
    found = entry_points()
    assert described(found) == described(metadata.entry_points(group="densest"))
    assert [each.version() for each in found if each.name == "odd"] == ["2"]
