"""What the exported graders call, on Gradescope and on Classroom 50."""

import json
import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sdt.course.assignment import load_assignment
from sdt.course.grading.judging import Judge, Marks
from sdt.course.grading.sandbox import unprivileged_user
from sdt.course.grading.submissions import one_submission


def _marks(assignment: Path, submission: Path) -> Marks:
    judge = Judge(load_assignment(assignment), unprivileged_user())
    try:
        return judge.marks(one_submission(str(submission)))
    finally:
        judge.sandbox.close()


def _save(path: Path, result: dict[str, Any]) -> None:
    draft = path.with_suffix(".draft")
    draft.unlink(missing_ok=True)
    draft.write_text(json.dumps(result, indent=1), "ascii")
    draft.replace(path)


def gradescope(root: Path) -> None:
    marks = _marks(root / "source/assignment", root / "submission")
    tests = [
        {
            "name": test["name"],
            "score": test["score"],
            "max_score": test["max_score"],
            "status": "passed" if test["passed"] else "failed",
            "output": test["feedback"],
            "output_format": "text",
            "visibility": "visible" if test["visibility"] == "public" else "after_published",
        }
        for test in marks["tests"]
    ]
    _save(root / "results/results.json", {"score": marks["score"], "tests": tests})


def classroom50(bundle: Path) -> None:
    marks, setting = _marks(bundle / "assignment", Path.cwd()), os.environ.get
    tests = [
        {
            "test-name": test["name"],
            "passed": test["passed"],
            "score": test["score"],
            "max-score": test["max_score"],
            "output": test["feedback"],
        }
        for test in marks["tests"]
    ]
    result = {
        "schema": "classroom50/result/v1",
        "classroom": setting("CLASSROOM", ""),
        "assignment": setting("ASSIGNMENT", ""),
        "assignment_type": setting("ASSIGNMENT_TYPE") or "individual",
        "owner": setting("OWNER") or setting("USERNAME", ""),
        "submission": setting("SUBMISSION_TAG", ""),
        "commit": setting("COMMIT_URL", ""),
        "release": setting("RELEASE_URL", ""),
        "review": setting("REVIEW_URL") or setting("COMMIT_URL", ""),
        "datetime": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "score": marks["score"],
        "max-score": marks["max_score"],
        "tests": tests,
    }
    _save(Path("result.json"), result)
