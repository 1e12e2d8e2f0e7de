"""Builds the manual as a searchable site, in the folder `site`. A broken link fails the build."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
API = {
    "Python API": "densest",
    "Plugin API": "densest.plugin",
    "Conformance kit": "densest.testing",
}


def stage(folder: Path) -> None:
    """The pages keep their places, so that the same links work here and in the repository."""
    for name in ("docs", "examples"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*-results", "__pycache__"))
    for name in ("README.md", "CONTRIBUTING.md"):
        shutil.copy(ROOT / name, folder)
    (folder / "api").mkdir()
    for title, module in API.items():
        (folder / "api" / f"{module}.md").write_text(f"# {title}\n\n::: {module}\n", encoding="utf-8")


def navigation() -> str:
    """Each part lists its pages in the order in which the README, or the guide's first page, links to them."""

    def linked(page: str, prefix: str = "") -> list[str]:
        targets = re.findall(r"\]\(([\w/.-]+\.md)\)", (ROOT / page).read_text(encoding="utf-8"))
        return list(dict.fromkeys(prefix + target for target in targets if not target.startswith("..")))

    pages = linked("README.md")
    parts = {
        "Guide": ["docs/guide/README.md", *linked("docs/guide/README.md", "docs/guide/"), "examples/README.md"],
        "Reference": [page for page in pages if page.startswith("docs/reference/")],
        "API": [f"api/{module}.md" for module in API.values()],
        "For developers": [
            "docs/guide/plugins.md",
            "CONTRIBUTING.md",
            *(each for each in pages if "internals/" in each),
        ],
    }
    return "nav:\n  - Home: README.md\n" + "".join(f"  - {title}: {part}\n" for title, part in parts.items())


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        stage(Path(name, "pages"))
        shutil.copy(ROOT / "tools/site_doctests.py", name)
        settings = Path(name, "mkdocs.yml")
        settings.write_text((ROOT / "tools/site.yml").read_text(encoding="utf-8") + navigation(), encoding="utf-8")
        line = ["mkdocs", "build", "--strict", "--config-file", str(settings), "--site-dir", str(ROOT / "site")]
        return subprocess.run([sys.executable, "-m", *line], cwd=name, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
