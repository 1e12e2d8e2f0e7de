"""Runs the commands that the README and the guide show, and brings their output and their pictures up to date."""

from __future__ import annotations

import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs/guide").glob("*.md"))]
CONSOLE = re.compile(r"(?ms)(?<=^```console\n).*?(?=^```$)")
TITLE_WIDTH = 10
MOST_BYTES = 80_000


def shown_again(shown: list[str], printed: list[str]) -> list[str]:
    """Between lines of three dots, the printed lines from the first title that was shown to the last."""
    if "..." not in shown:
        return printed
    lines, start = [], 0
    for part in map(str.splitlines, re.split(r"(?m)^\.\.\.$\n?", "\n".join(shown))):
        titles = [line[:TITLE_WIDTH] for line in printed]
        titled = [line for line in part if line[:TITLE_WIDTH].strip()]
        if titled:
            first = titles.index(titled[0][:TITLE_WIDTH], start)
            last = first
            for line in titled[1:]:
                last = titles.index(line[:TITLE_WIDTH], last + 1)
            while last + 1 < len(printed) and not titles[last + 1].strip():
                last += 1
            lines += ["..."] if first > start else []
            lines, start = [*lines, *printed[first : last + 1]], last + 1
    return lines + (["..."] if start < len(printed) else [])


def rerun(folder: Path, block: re.Match[str]) -> str:
    sessions = []
    for session in re.split(r"(?m)^\$ ", block[0])[1:]:
        line, *shown = session.splitlines()
        run = subprocess.run(
            [sys.executable, "-m", *shlex.split(line)], cwd=folder, capture_output=True, text=True, check=True
        )
        times = [each for each in shown if each.startswith("Time ")]  # A new time alone is no reason for a change.
        printed = [times[0] if times and each.startswith("Time ") else each for each in run.stdout.splitlines()]
        sessions.append("\n".join([f"$ {line}", *shown_again(shown, printed), ""]))
    return "".join(sessions)


def main() -> None:
    for page in PAGES:
        with tempfile.TemporaryDirectory() as name:
            shutil.copytree(ROOT / "examples", Path(name, "examples"))
            text = CONSOLE.sub(partial(rerun, Path(name)), page.read_text(encoding="utf-8"))
            page.write_text(text, encoding="utf-8")
            if Path(name, "page.html").exists():
                photograph(Path(name, "page.html"), Path(name, "page.png"))
            for picture in re.findall(r"\]\((\S+\.png)\)", text):
                if (drawn := Path(name, Path(picture).name)).exists():
                    save_small(drawn, page.parent / picture)


def photograph(page: Path, picture: Path) -> None:
    """The top of a page, in the browser that the tests use."""
    with runpy.run_path(str(ROOT / "tests/plots/conftest.py"))["start_browser"]() as browser:
        browser.set_window_size(1150, 1420)
        browser.get(page.as_uri())
        while not browser.execute_script("return document.body.dataset.ready"):
            time.sleep(0.1)
        browser.execute_script("document.querySelector('tbody tr').click(); document.body.style.overflow = 'hidden'")
        time.sleep(0.5)
        browser.save_screenshot(str(picture))


def save_small(drawn: Path, target: Path) -> None:
    from PIL import Image

    with Image.open(drawn) as image:
        for width in range(min(image.width, 1500), 0, -100):
            small = image.convert("RGB").resize((width, image.height * width // image.width), Image.Resampling.BOX)
            small.quantize(48, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(target, optimize=True)
            if target.stat().st_size < MOST_BYTES:
                return


if __name__ == "__main__":
    main()
