"""What the tests share."""

import builtins
import io
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path
from unittest import mock

import pytest

from hang_guards import MOST_STEPS
from sdt.cli import main
from sdt.generator.pipeline import analyse
from sdt_runtime import TranslationError
from sdt_runtime.text.source import Source

ROOT = Path(__file__).parent.parent
SEEDS = int(os.environ.get("SDT_SEEDS", "30"))
WORDS = "%token ID /[a-z]+/\n%token NUM /[0-9]+/\n%ignore /\\s+/\n"


def analysis(grammar, name="g.sdt", **options):
    return analyse(Source(textwrap.dedent(grammar), name), **options)


def build(grammar, **options):
    return analysis(grammar, **options).load()


def with_words(rules, declarations=""):
    """A module for these rules, with ID, NUM and blanks declared."""
    return build(f"{WORDS}{textwrap.dedent(declarations)}\n%%\n{textwrap.dedent(rules)}")


def emitted(module, text, **params):
    return [str(instruction) for instruction in module.translate(text, **params).code]


def failure(module, text):
    with pytest.raises(TranslationError) as caught:
        module.translate(text)
    return caught.value


def errors(module, text):
    return [(each.line, each.column, each.message) for each in failure(module, text).diagnostics]


def said_of(grammar, name="g.sdt"):
    """All that sdt prints about a grammar."""
    try:
        return "\n".join(map(str, analysis(grammar, name).problems.in_order()))
    except TranslationError as wrong:
        return str(wrong)


def python(*arguments, stdin="", **options):
    command = [sys.executable, *map(str, arguments)]
    data = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run(command, input=data, capture_output=True, **options)
    done.stdout, done.stderr = (
        s.decode().replace("\r\n", "\n") for s in (done.stdout, done.stderr)
    )
    return done


def _with_step_limit(arguments):
    """Of two --max-steps, the later counts."""
    words = [*map(str, arguments)]
    return ["run", f"--max-steps={MOST_STEPS}", *words[1:]] if words[:1] == ["run"] else words


def sdt(*arguments, **options):
    done = python("-m", "sdt", *_with_step_limit(arguments), **options)
    assert "Traceback" not in done.stderr
    return done


def sdt_in_process(*arguments, stdin=""):
    """As `sdt`, without the time that Python takes to start."""
    command = ["sdt", *_with_step_limit(arguments)]
    return in_process(main, command, stdin)


def in_process(program, command, stdin=""):
    """Call a function that ends with `SystemExit`, as if it were a process."""
    streams = {
        "stdin": io.TextIOWrapper(io.BufferedReader(io.BytesIO(stdin.encode())), "utf-8"),
        "stdout": io.StringIO(),
        "stderr": io.StringIO(),
    }
    with (
        mock.patch.multiple(sys, argv=command, path=[*sys.path], **streams),
        mock.patch.object(builtins, "__import__", builtins.__import__),
        pytest.raises(SystemExit) as ending,
    ):
        program()
    printed = (streams[name].getvalue() for name in ("stdout", "stderr"))
    return subprocess.CompletedProcess(command, ending.value.code, *printed)


def oracle(*programs):
    """Skip the test if an outside program is missing. CI sets the variable, and then it fails."""
    for program in programs:
        if shutil.which(program) is None:
            stop = pytest.fail if os.environ.get("SDT_REQUIRE_ORACLES") else pytest.skip
            stop(f"{program} is not installed")


def check_snapshot(path, text):
    if os.environ.get("SDT_UPDATE_SNAPSHOTS"):
        path.write_text(text + "\n", "utf-8")
    assert text + "\n" == path.read_text("utf-8"), "if this is right, set SDT_UPDATE_SNAPSHOTS=1"
