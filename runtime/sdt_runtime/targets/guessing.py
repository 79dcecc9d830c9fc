"""Which bundled machine a code file is for."""

import copy
import re
from collections.abc import Iterator

from sdt_runtime.machine.description import Target, imported
from sdt_runtime.targets import MACHINES, NAMES, bundled_target
from sdt_runtime.text.diagnostics import Diagnostic, Severity, TranslationError, diagnose
from sdt_runtime.text.source import Source

_WITH_LITERAL = re.compile(r"(?m)^([ \t0-9]*+[A-Z]++)[ \t]++=(?=[-+0-9])")


def machines() -> Iterator[Target]:
    return map(bundled_target, MACHINES)


def target_named(name: str) -> Target | None:
    """A bundled one, or the machine that has such a dialect, held to that dialect."""
    if name in NAMES:
        return bundled_target(name)
    target = copy.copy(next((each for each in machines() if name in each.dialects), None))
    if target:
        target.dialect = name
    return target


def recognise(listing: Source, dialect: str | None = None) -> Target | None:
    """By its dialect, its extension, or else its content.

    Raises TranslationError if a guess would take instructions for a comment.
    """
    if dialect and (target := next((x for x in machines() if dialect in x.dialects), None)):
        return target
    extension = "." + listing.name.lower().rpartition(".")[2] if "." in listing.name else ""
    borrowers = []
    for target in machines():
        if extension in target.borrowed_extensions:
            borrowers += [target] * target.recognises(listing.text)
        elif extension == target.extension:
            # An outside program cannot be asked whether it would load the file.
            rivals = borrowers if target.toolchain else [*borrowers, target]
            if borrowers:
                return _guess(listing, rivals)
            return _by_weaker_signs(listing, extension) or target
    candidates = [target for target in machines() if target.recognises(listing.text)]
    # `CLA =5` also reads as an assignment, so such lines are no evidence against another machine.
    if (rest := _WITH_LITERAL.sub(r"\1 ", listing.text)) != listing.text:
        candidates.sort(key=lambda target: not target.recognises(rest))
    candidates.sort(key=lambda target: target not in borrowers)
    return _guess(listing, candidates) or _by_weaker_signs(listing, extension)


def _by_weaker_signs(listing: Source, extension: str) -> Target | None:
    """For a file that shows no instruction of any machine: it has none, or they are all wrong."""
    for target in machines():
        sign = target.weaker_sign if extension in target.borrowed_extensions else None
        if sign and (imported(sign)(listing.text) or _loads(target, listing)):
            return target
    return None


def _guess(listing: Source, candidates: list[Target]) -> Target | None:
    """The first that can load the file. If none can, the first has the errors to report."""
    if not candidates:
        return None
    target = candidates[0]
    if len(candidates) > 1:
        target = next((each for each in candidates if _loads(each, listing)), target)
    if found := code_in_comments(listing, target, "error"):
        raise TranslationError([found])
    return target


def other_machine(listing: Source, target: Target) -> Target | None:
    """One that loads a file which the target cannot."""
    others = (x for x in machines() if x.name != target.name and x.recognises(listing.text))
    return next((each for each in others if _loads(each, listing)), None)


def _loads(target: Target, listing: Source) -> bool:
    from sdt_runtime.machine.ports import Ports

    try:
        target.load(listing, Ports.closed(), memory=1)
    except TranslationError:
        return False
    return True


def code_in_comments(listing: Source, target: Target, severity: Severity) -> Diagnostic | None:
    """The first comment that reads as an instruction, on a machine where a `;` starts one."""
    from sdt_runtime.machine.semicolons import comments, reads

    if (read := target.line_reader()) is None:
        return None
    for comment in comments(listing.text):
        if not comment.is_set_off and reads(read, comment.code) and comment.reads_as_code(read):
            message = (
                "an instruction follows this ; but here a ; starts a comment: give each instruction"
                " a line of its own, or, if this is a comment, put two blanks before the ;"
            )
            place = listing.place(comment.start, comment.start + 1)
            return diagnose(severity, message, place)
    return None
