"""sdt build"""

import errno
import keyword
import os
import re
import sys
import unicodedata
from pathlib import Path

import click

from sdt.cli import options
from sdt.cli.grammars import grammar_path, whose_module
from sdt.cli.saving import save
from sdt_runtime.text.console import Status, report, say
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, readable
from sdt_runtime.text.files import decode


@click.command(epilog="Example: sdt build calc.sdt && python calc.py input.txt")
@click.argument("grammars", nargs=-1, required=True, metavar="GRAMMAR...")
@click.option("-o", "--output", metavar="FILE|DIR", help="By default, beside each grammar.")
@click.option("--check", is_flag=True, help="Write nothing; fail if a module is out of date.")
@click.option("--standalone", is_flag=True, help="Write a module that needs no sdt to run.")
@click.option(
    "--engine",
    type=click.Choice(["sdt", "sly"]),
    default="sdt",
    help="With sly, write a Lexer and a Parser for that library.",
)
@options.strict
@options.start
@options.encoding
def build(
    grammars: tuple[str, ...],
    output: str | None,
    check: bool,
    standalone: bool,
    engine: str,
    strict: bool,
    start: str | None,
    encoding: str | None,
) -> int:
    """Turn each grammar into a Python module."""
    destinations = _destinations(grammars, output)
    if engine == "sly" and any(Path(file).name == "sly.py" for file in destinations):
        raise click.UsageError("a module called sly.py would hide sly; give another name with -o")
    texts = {
        file: _render(path, encoding, start, strict, standalone, engine)
        for file, path in destinations.items()
    }
    modules = {file: text for file, text in texts.items() if text is not None}
    if len(modules) < len(texts):
        return Status.WRONG_INPUT
    stale = [file for file, text in modules.items() if _present_text(file) != text]
    if check:
        for file in stale:
            state = "out of date" if os.path.exists(file) else "missing"
            if _is_standalone(file) and not standalone:
                message = "this module is standalone; check it with --standalone too"
                report([Diagnostic("error", message, file)])
                continue
            if _is_for_sly(file) and engine != "sly":
                message = "this module is for sly; check it with --engine sly too"
                report([Diagnostic("error", message, file)])
                continue
            command = f"sdt build {destinations[file]}{f' -o {output}' if output else ''}"
            command += " --standalone" if standalone else ""
            command += " --engine sly" if engine == "sly" else ""
            report([Diagnostic("error", f"this module is {state}; run `{command}`", file)])
        return Status.WRONG_INPUT if stale else Status.DONE
    for file in stale:
        _refuse_unless_generated(file)
    for file in stale:
        if _is_standalone(file) and not standalone:
            message = "this was standalone, and now needs sdt_runtime; --standalone keeps it so"
            report([Diagnostic("warning", message, file)])
        if _is_for_sly(file) and engine != "sly":
            message = "this was for sly, and now runs on sdt's own parser; --engine sly keeps it so"
            report([Diagnostic("warning", message, file)])
        os.makedirs(os.path.dirname(file) or ".", exist_ok=True)
        save(file, [modules[file]])
    for file in destinations:
        _warn_of_name(file, is_chosen=output == file)
    for folder in dict.fromkeys(Path(file).parent for file in destinations):
        _warn_of_neighbours(folder, [*map(Path, destinations)])
    return Status.DONE


def _warn_of_neighbours(folder: Path, built: list[Path]) -> None:
    """The modules that sdt has loaded stand for those that any program is likely to need."""
    if (folder / "__init__.py").exists():
        return
    for path in sorted({*folder.glob("*.py")} - {*built}):
        if path.stem in sys.stdlib_module_names and path.stem in sys.modules:
            message = (
                f"Python has a module {path.stem} too, and one hides the other, which can break"
                f" any module built here; rename this file, as to my_{path.name}"
            )
            report([Diagnostic("warning", message, str(path))])


def _warn_of_name(file: str, is_chosen: bool) -> None:
    """The fault is not the grammar's, and the module may never be imported: --strict lets it by."""
    path = Path(file)
    name = readable(path.stem)
    is_in_package = path.with_name("__init__.py").exists()
    owner = whose_module(name) if path.suffix == ".py" and not is_in_package else None
    if owner:
        trouble = f"{name} is also a module of {owner}, so `import {name}` may find the wrong one"
    elif not is_chosen and not _is_importable(name):
        trouble = f"this runs as a script, but `import {name}` is not Python"
    else:
        return
    better = path.with_name(f"{_importable_name(name, bool(owner))}.py")
    cure = f"{'delete this file, and ' if owner else ''}build with `-o {_as_argument(better)}`"
    report([Diagnostic("warning", f"{trouble}; {cure}", file)])


def _is_importable(name: str) -> bool:
    # Python normalises the name in an import statement, but not the names of files.
    is_normal = unicodedata.is_normalized("NFKC", name)
    return name.isidentifier() and is_normal and not keyword.iskeyword(name)


def _importable_name(name: str, is_taken: bool) -> str:
    plain = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", name))
    names = [*([] if is_taken else [plain]), f"{plain}_translator", f"translator_{plain}"]
    return next((n for n in names if _is_importable(n) and not whose_module(n)), "translator")


def _as_argument(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _destinations(grammars: tuple[str, ...], output: str | None) -> dict[str, str]:
    """Each module's file, and its grammar's."""
    found: dict[str, str] = {}
    for grammar in dict.fromkeys(grammars):
        path = grammar_path(grammar)
        file = str(Path(grammar).with_suffix(".py")) if Path(grammar).name else grammar
        if output is not None:
            is_folder = os.path.isdir(output) or output.endswith(("/", os.sep))
            is_folder |= len(grammars) > 1 and not output.endswith(".py")
            file = os.path.join(output, os.path.basename(file)) if is_folder else output
        if file in found:
            raise click.UsageError(f"{found[file]} and {path} would both be written to {file}")
        found[file] = path
    return found


def _render(
    path: str, encoding: str | None, start: str | None, strict: bool, standalone: bool, engine: str
) -> str | None:
    from sdt.generator.pipeline import analyse, read_grammar

    try:
        analysis = analyse(read_grammar(path, encoding), start)
        analysis.check_machine()
        text = (
            analysis.render_standalone(engine)
            if standalone
            else analysis.render(engine=engine).text
        )
    except TranslationError as failure:
        say(str(failure))
        return None
    report(analysis.problems.in_order())
    if strict and analysis.problems.has("warning"):
        say(f"{path}: not built, since --strict allows no warning")
        return None
    return text


def _present_text(file: str) -> str | None:
    """With LF line ends, since git may have changed them."""
    return decode(Path(file).read_bytes(), file).text if os.path.isfile(file) else None


def _is_standalone(file: str) -> bool:
    return bool(re.match(r"(#.*\n)+# Standalone: ", _present_text(file) or ""))


def _is_for_sly(file: str) -> bool:
    return bool(re.match(r"#.*--engine sly`", _present_text(file) or ""))


def _refuse_unless_generated(file: str) -> None:
    from sdt.generator.rendering.module import HEADER

    text = _present_text(file)
    if text and not text.startswith(HEADER):
        message = "sdt did not generate this file, so it is left alone; move it, or use -o"
        raise OSError(errno.EEXIST, message, file)
