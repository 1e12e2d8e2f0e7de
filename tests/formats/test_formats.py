import pkgutil
import subprocess
import sys

import pytest

from densest_formats._formats import FORMATS


@pytest.mark.parametrize("declared", FORMATS, ids=lambda each: f"{type(each).__name__}-{each.name}")
def test_a_format_names_code_that_exists(declared):
    for name in filter(None, [declared._function, getattr(declared, "_check", None)]):
        assert callable(pkgutil.resolve_name(f"densest_formats.{name}"))


def test_listing_the_formats_imports_none_of_them():
    program = "import sys, densest_formats._plugin; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    ours = {name.partition(".")[2] for name in modules if name.startswith("densest_formats.")}
    assert ours == {"_plugin", "_formats", "_declarations", "_options", "_place_options", "_signatures"}
