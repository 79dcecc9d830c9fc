"""A class's marks. They are kept on the disk, so a run can resume, and memory stays flat."""

import contextlib
import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from sdt import __version__
from sdt.course.grading.judging import Judge, Marks
from sdt.course.grading.pool import each_done
from sdt.course.grading.submissions import Broken, Submission, contents

JOURNAL = ".grading"


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:24]


def _mark(judge: Judge, job: tuple[Submission, Path]) -> Marks:
    return judge.marks(job[0])


class Gradebook:
    def __init__(self, judge: Judge, submissions: Sequence[Submission]) -> None:
        self._judge = judge
        assignment = judge.assignment
        # Marks are used again only for the same tests, the same class and the same submission.
        labels = [each.label for each in submissions]
        run = _digest(__version__, assignment, judge.tests, judge.given, judge.machine, labels)
        try:
            self._folder = assignment.folder / JOURNAL / run
            self._folder.mkdir(0o700, parents=True, exist_ok=True)
        except OSError:
            self._folder = Path(tempfile.mkdtemp(prefix="sdt-"))
        self._entries = [(each, self._folder / self._key(each)) for each in submissions]
        self.waiting = [entry for entry in self._entries if not entry[1].exists()]

    def _key(self, submission: Submission) -> str:
        try:
            return _digest(submission.label, contents(submission, {}))
        except Broken as broken:
            return _digest(submission.label, str(broken))

    def grade(self, workers: int) -> Iterator[Submission]:
        """Gives each submission when its marks are safe."""
        for (submission, path), marks in each_done(self._judge, _mark, self.waiting, workers):
            reason = "the submission cannot be graded: it brings the grader down"
            draft = path.with_suffix(f".{os.getpid()}")
            draft.write_text(
                json.dumps(marks or self._judge.zero(submission.label, reason)), "ascii"
            )
            draft.replace(path)
            yield submission

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[Marks]:
        return (json.loads(path.read_text("ascii")) for _, path in self._entries)

    def discard(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        with contextlib.suppress(OSError):
            (self._judge.assignment.folder / JOURNAL).rmdir()
