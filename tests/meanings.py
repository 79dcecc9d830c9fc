"""Compares what a program does with what each pass and each conversion of it does.

`python tests/meanings.py COUNT SIZE [FIRST_SEED]` does a long run.
"""

import re
import sys
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from sdt.backend.flow.routines import Unit
from sdt.backend.forms import convert, normal_form, read, written
from sdt.backend.optimising.passes import PASSES, optimise
from sdt.backend.pcode.from_pcode import FromPcode
from sdt.backend.request import Request
from sdt_runtime import MachineFault, Simulator, StepLimitReached, TranslationError
from sdt_runtime.text.source import Source
from unstructured import INPUT, UnstructuredPcode, UnstructuredTac

RISC = ("mips", "riscv")
STEPS = 200  # a program that takes more is not used
_STEPS_AFTER = 100 * STEPS
_NOT_COMPARED = re.compile(r"t\d+|[pq]|\$\.\w+(\[\d+\])?")  # temporaries, pointers, the stack
_VALUE_REGISTERS = {"tm": "0", "mips": "$v1", "riscv": "a1"}  # where the final value is left
_OF_A_POINTER = re.compile("an address is needed|cell -1 is outside")


class Meaning(NamedTuple):
    output: str
    ending: str
    variables: dict | None = None
    stack: list | None = None
    value: list | None = None  # the final value, if there is one


def meaning(text, machine, steps):
    loaded = Simulator(text, INPUT, machine=machine, memory=None if machine in RISC else 2000)
    try:
        loaded.run(steps)
    except StepLimitReached:
        return Meaning(loaded.output, "endless")
    except MachineFault as fault:
        is_pointer = _OF_A_POINTER.search(fault.diagnostic.message)
        return Meaning(loaded.output, "bad pointer" if is_pointer else "fault")
    if machine in _VALUE_REGISTERS:
        return Meaning(loaded.output, "halt", value=[loaded.registers[_VALUE_REGISTERS[machine]]])
    cells, inner = loaded.memory, loaded._machine
    stack = [cells.get(f"$.stack[{n}]", 0) for n in range(cells.get("$.height", 0))]
    if stack and "$.stack" in cells:
        stack[0] = cells["$.stack"]
    value = getattr(inner, "final_value", None)
    return Meaning(
        loaded.output,
        _kind_of_halt(inner.activations),
        {name.removesuffix("[0]"): n for name, n in cells.items() if n},
        stack + loaded.registers["stack"],
        [] if value is None else [int(value)],
    )


def _kind_of_halt(activations):
    if any(each.call is not None for each in activations):
        return "halt in a call"
    return "halt in main" if activations else "halt"


def _named(variables, source):
    """P-code's t1 is a variable like any other, which three-address code calls $t1."""
    if source == "pcode":
        variables = {"$t1" if name == "t1" else name: n for name, n in variables.items()}
    return {name: n for name, n in variables.items() if not _NOT_COMPARED.fullmatch(name)}


def difference(wanted, found, source, form, passes, starts_in_main):
    """What was not kept, if anything."""
    if form in _VALUE_REGISTERS and wanted.ending == "bad pointer":  # they do not check those
        return None if found.output.startswith(wanted.output) else "output"
    if found.output != wanted.output:
        return "output"
    if found.ending.startswith("halt") != wanted.ending.startswith("halt"):
        return "ending"
    if not wanted.ending.startswith("halt"):
        return "ending" if found.ending == "endless" else None
    if form in _VALUE_REGISTERS:
        value = wanted.value if source == "tac" else wanted.stack
        is_left = wanted.ending == "halt" and len(value) == 1
        return "value" if is_left and found.value != value else None
    is_reprinted = source == form == "pcode" and not passes
    if _named(found.variables, source if is_reprinted else "tac") != _named(
        wanted.variables, source
    ):
        return "variables"
    if wanted.ending == "halt in a call":
        return None
    left, kept = wanted.stack + wanted.value, found.stack + found.value
    if found.ending == "halt in a call":  # `main` is called now, with its result's address waiting
        return None if kept[len(kept) - len(left) :] == left else "values left"
    if form == "pcode" and source == "tac" and not passes and wanted.value:
        # Macro expansion leaves the value in its temporary.
        temporaries = [n for name, n in found.variables.items() if re.fullmatch(r"t\d+", name)]
        return None if kept == wanted.stack and wanted.value[0] in [0, *temporaries] else "value"
    # Three-address code that happens to end by setting a temporary has gained a value.
    has_gained = form != "pcode" and (passes or source == "pcode") and found.stack == left
    # A function that ends with no value gives 0.
    gives_zero = kept == [*left, 0] and starts_in_main
    return None if kept == left or has_gained or gives_zero else "values left"


def _copy(unit):
    return Unit([replace(routine, body=[*routine.body]) for routine in unit.routines], unit.fresh)


def conversions(code, seed):
    """As `convert` gives them, but with the work that they share done once."""
    for form in "tac", ("quads", "result-quads")[seed // 2 % 2]:
        yield form, (), convert(code, form)
    plain = normal_form(code)
    yield "tm", (), written(_copy(plain), "tm", code.listing, False)
    if isinstance(code, FromPcode):
        yield "pcode", (), convert(code, "pcode")
    else:
        yield "pcode", (), written(_copy(plain), "pcode", code.listing, False)
    results = []
    for name in PASSES:
        optimise(unit := _copy(plain), [name])
        if unit.routines not in results:
            results.append(_copy(unit).routines)
            yield "tac", [name], written(unit, "tac", code.listing, True)
    # Copies share their fresh names, so each back end takes its turn at getting the first ones.
    optimise(optimised := normal_form(code))
    for form in ("tac", "pcode", "tm") if seed // 2 % 2 else ("tac", "tm", "pcode"):
        yield form, [*PASSES], written(_copy(optimised), form, code.listing, True)
    form, passes = RISC[seed // 2 % 2], [*PASSES] if seed // 4 % 2 else []
    request = Request(registers=(None, 0, 1, 2, 3)[seed % 5])
    yield form, passes, written(optimised if passes else plain, form, code.listing, True, request)


def compare(seed, size, tally):
    """Odd seeds are P-code. Gives a report for each way that changes the program's meaning."""
    source, generator = ("pcode", UnstructuredPcode) if seed % 2 else ("tac", UnstructuredTac)
    program = generator(seed, size)
    text = program.text
    try:
        wanted = meaning(text, source, STEPS)
    except TranslationError:
        tally[source, "does not load"] += 1
        return
    tally[source, wanted.ending] += 1
    if wanted.ending == "endless":
        return
    known = {(text, source): wanted}
    for form, passes, lines in conversions(read(Source(text, "p"), source), seed):
        converted = "\n".join(lines)
        machine = form if form in ("pcode", *_VALUE_REGISTERS) else "tac"
        if (converted, machine) not in known:
            known[converted, machine] = meaning(converted, machine, _STEPS_AFTER)
        found = known[converted, machine]
        tally["comparisons"] += 1
        if what := difference(wanted, found, source, form, passes, program.starts_in_main):
            way = f"--to {form} {' '.join(passes) if len(passes) < 2 else '-O'}"
            yield f"seed {seed}, {way}: {what}\n{wanted}\n{found}\n{text}\n=>\n{converted}"


if __name__ == "__main__":
    programs, size, first = map(int, [*sys.argv[1:], 0][:3])
    counts = Counter()
    for number in range(first, first + programs):
        try:
            report = next(compare(number, size, counts), None)
        except TranslationError as refusal:
            report = f"seed {number}, refused: {refusal}"
        if report:
            counts["wrong"] += 1
            print(report, flush=True)
        if (number - first + 1) % 1000 == 0:
            print(f"{number - first + 1:,} programs: {dict(counts)}", flush=True)
    print(*(f"{key}: {count:,}" for key, count in sorted(counts.items(), key=str)), sep="\n")
    sys.exit(1 if counts["wrong"] else 0)
