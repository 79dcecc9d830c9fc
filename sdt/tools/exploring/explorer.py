"""Puts a recording, the script and the styles into one page."""

import json
import os
import re
from collections.abc import Iterable
from importlib.resources import files
from typing import Any

import jinja2

from sdt.backend.flow.flow_graph import graphs
from sdt.backend.flow.normalising import normalise
from sdt.backend.forms import read
from sdt.backend.optimising.passes import optimise
from sdt.generator.lowering.grammar import Grammar, Rule
from sdt.generator.pipeline import Analysis
from sdt.tools.exploring.recording import Recording, Step
from sdt.tools.exploring.running import record_run
from sdt.tools.exploring.theory import theory
from sdt.tools.exploring.trace_table import label, rule_label
from sdt_runtime.machine.description import Target
from sdt_runtime.machine.outcomes import NoSingleSteps
from sdt_runtime.machine.ports import Ports
from sdt_runtime.text.diagnostics import TranslationError
from sdt_runtime.text.source import Source

MOST_STEPS = 100_000
MEMORY = 1 << 16
_MOST_BLOCKS = 300
_SCRIPTS = ("parts", "tree", "translation", "flow", "run", "grammar", "main")


def page(analysis: Analysis, recording: Recording, input_lines: Iterable[str], memory: int) -> str:
    grammar = analysis.automaton.grammar
    text, offsets = _grammar_text(grammar)
    data = {
        "source": recording.source.text,
        "grammar": text,
        "symbols": [
            [label(symbol), symbol.text is not None, symbol.is_token] for symbol in grammar.symbols
        ],
        "rules": [[rule_label(rule), *_action_of(rule, offsets)] for rule in grammar.rules],
        "opening": recording.opening,
        "steps": [*map(_step, recording.steps)],
        "cut": recording.is_cut,
        "said": [[str(each), each.severity, each.expected] for each in recording.diagnostics],
        "theory": theory(analysis),
        "run": _run(recording, input_lines, memory),
    }
    folder = files("sdt.tools.exploring").joinpath("page")
    template = jinja2.Environment(autoescape=True).from_string(
        folder.joinpath("page.html.jinja").read_text("utf-8")
    )
    return template.render(
        source=os.path.basename(recording.source.name),
        grammar=next(iter(grammar.written.files)),
        # No text of the user's can then end the script element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        style=folder.joinpath("style.css").read_text("utf-8"),
        script="\n".join(folder.joinpath(f"{name}.js").read_text("utf-8") for name in _SCRIPTS),
    )


def _grammar_text(grammar: Grammar) -> tuple[str, dict[Source, int]]:
    """The files that have rules, one after another, and where each starts."""
    with_rules = {rule.span.source for rule in grammar.rules[1:]}
    text, offsets = "", dict[Source, int]()
    for name, source in grammar.written.files.items():
        if source in with_rules:
            text += f"\n# {name}\n" * bool(offsets)
            offsets[source] = len(text)
            text += source.text
    return text, offsets


def _action_of(rule: Rule, offsets: dict[Source, int]) -> tuple[int, int]:
    """Where its action is, or if it has none the rule itself."""
    steps = rule.reduction.steps
    span = steps[-1].block.snippet.span if steps else rule.span
    start = offsets.get(span.source)
    return (0, 0) if start is None or not rule.number else (start + span.start, start + span.end)


def _step(step: Step) -> list[Any]:
    """In the order in which `parts.js` names them."""
    numbers = (
        -1 if each is None else each.number for each in (step.lookahead, step.rule, step.symbol)
    )
    return [
        *(step.move, *numbers, step.token, step.stretch, step.origin),
        *(step.value, step.state, step.children, step.below, step.inherited, step.code),
    ]


def _run(recording: Recording, input_lines: Iterable[str], memory: int) -> dict[str, Any] | None:
    code = recording.code
    if code is None or code._runs_on is None:
        return None
    target: Target = code._runs_on
    listing, written = Source(str(code), "listing"), list[str]()
    emitted_as = [-1] * len(code.heading) + [
        recording.emitted_as.get(n, -1) for n in range(len(code))
    ]
    run: dict[str, Any] = {"listing": listing.text.split("\n"), "emittedAs": emitted_as, "flow": []}
    try:
        if target.toolchain:
            raise NoSingleSteps(target.name, "a replay of its run")
        machine = target.load(listing, Ports(input_lines, written.append), memory)
    except (TranslationError, NoSingleSteps) as wrong:
        return run | {"steps": [[0, {}, ""]], "ending": str(wrong)}
    addresses = {machine.line_of(at): at for at in reversed(range(machine.code_size))}
    if not _numbers_its_lines(run["listing"], addresses):
        run["addresses"] = addresses
    flow = _flow(listing, target) if target.has_flow_graph else []
    return run | record_run(machine, written) | {"flow": flow, "pointers": target.pointers}


def _numbers_its_lines(lines: list[str], addresses: dict[int | None, int]) -> bool:
    shown = ((lines[line - 1], at) for line, at in addresses.items() if line)
    return all(re.match(rf"\s*{address}\b", line) for line, address in shown)


def _flow(listing: Source, target: Target) -> list[Any]:
    """The blocks before and after optimising."""
    try:
        unit = normalise(read(listing, target.name))
    except TranslationError:
        return []
    before = [*graphs(unit)]
    optimise(unit)
    return [
        [[name, nodes[:_MOST_BLOCKS], len(nodes)] for name, nodes in each]
        for each in (before, graphs(unit))
    ]
