"""Runs the examples in the README and docs/.

A code block whose first line is a comment with a file's name is saved under that name. In a
`console` block, each `$` line is run and has to print the lines under it; `...` is any text.
Its exit status has to be 0, unless those lines show an error: 3 for a machine's fault, else 1.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sdt.bundled import SAMPLES
from support import ROOT, oracle

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"(?:#|\*|;|/\*|\{) ([\w-]+\.\w+)(?: \*/| \})?\n")


def status_shown(printed):
    if ": error: " not in printed:
        return 0
    return 3 if re.search(r"(?m)^  at .*, after .* steps?$", printed) else 1


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```console" in page.read_text("utf-8")],
    ids=lambda p: p.name,
)
def test_examples(page, folder):
    oracle("bash")
    shutil.copytree(SAMPLES, folder / "grammars/samples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if name := FILE_NAME.match(text):
            (folder / name[1]).write_text(text, "utf-8")
        for example in re.split(r"(?m)^\$ ", text)[1:] if language == "console" else []:
            command, _, wanted = example.partition("\n")
            done = subprocess.run(
                ["bash", "-o", "pipefail", "-c", f"exec 2>&1; {command}"],
                env={**os.environ, "PATH": path},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
            )
            printed = re.sub(r"(?m) +$", "", done.stdout)
            same = doctest.OutputChecker().check_output(wanted, printed, doctest.ELLIPSIS)
            assert same, f"$ {command}\n{printed}"
            assert done.returncode == status_shown(wanted), f"$ {command}\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", BLOCK.sub("", page.read_text("utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []
