"""How long a class takes to grade, and how good the templates' tests are."""

import subprocess
import sys
import tempfile
import zipfile
from itertools import cycle, islice
from pathlib import Path

from bench.timing import time_and_peak
from sdt.bundled import TEMPLATES
from sdt.course.assignment import SOLUTION, STARTER
from sdt.course.grammar_files import read_written
from sdt.course.mutation import mutants
from sdt.course.scaffold import from_template

SDT = [sys.executable, "-m", "sdt"]


def measure_classes() -> None:
    """Every other student is right, and each of the rest has one small mistake."""
    with tempfile.TemporaryDirectory() as folder:
        assignment = from_template(f"{folder}/tiny", "tiny")
        written = read_written(assignment.folder / SOLUTION)
        right = written.source.text
        wrong = cycle(mutant.files(written)[SOLUTION] for mutant in mutants(written))
        print(f"\nGrading TINY to TM, {len(assignment.tests)} tests each")
        for size in 20, 200:
            archive = Path(folder, f"{size}.zip")
            with zipfile.ZipFile(archive, "w") as students:
                for number, text in enumerate(islice(wrong, size)):
                    students.writestr(
                        f"s{number}/{STARTER}", f"# {number}\n{text if number % 2 else right}"
                    )
            seconds, peak = time_and_peak([*SDT, "grade", str(assignment.folder), str(archive)])
            print(f"  {size:4} submissions {seconds:8.1f} s {peak / 2**20:8.1f} MB at the peak")


def measure_templates() -> None:
    print()
    with tempfile.TemporaryDirectory() as folder:
        for name in TEMPLATES:
            from_template(f"{folder}/{name}", name)
            report = subprocess.check_output([*SDT, "mutate", f"{folder}/{name}"], text=True)
            print(f"  {name:10} {report.splitlines()[-1]}")
