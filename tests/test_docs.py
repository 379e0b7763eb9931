"""The README and the pages under docs/: their `sh` and `python` blocks run, and their links lead somewhere.

A page's blocks run in order, in a folder that holds only a copy of examples/. Commands that need more, such as a
checkout or TSPLIB files, stand in `text` blocks.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNERS = {"sh": ["bash", "-e", "-c"], "python": [sys.executable, "-c"]}


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page):
    return [token for token in tokens(page) if token.type == "fence" and token.info in RUNNERS]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_documented_commands_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for block in blocks(page):
        done = subprocess.run([*RUNNERS[block.info], block.content], cwd=tmp_path, env=env, capture_output=True)
        assert done.returncode == 0, f"{page.name}, line {block.map[0] + 1}:\n{(done.stdout + done.stderr).decode()}"


def test_links_lead_somewhere():
    for page in PAGES:
        inline = [child for token in tokens(page) for child in token.children or ()]
        for target in filter(None, (child.attrs.get("href") or child.attrs.get("src") for child in inline)):
            if "://" not in target:
                name, _, anchor = target.partition("#")
                file = page.parent / name if name else page
                assert file.exists(), f"{page.name}: {target}"
                assert not anchor or anchor in anchors(file), f"{page.name}: {target}"


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text(encoding="utf-8")] == []
