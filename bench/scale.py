"""Ten times the input, in each of several shapes, for every bundled grammar."""

import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from bench.programs import tiny_program
from bench.timing import median_ratio, time_and_peak
from sdt.bundled import bundled
from sdt_runtime import Result, TranslationError


class Language(NamedTuple):
    """In each text, `@` stands for the part that grows."""

    program: str
    item: str  # of the longest list that a program has
    separator: str
    test: str  # an item with an expression in it, a Boolean one if the language has `or`
    operand: str
    operator: str
    nest: str = ""  # an item that holds another
    wrong: str = ""  # an item with an error that is not one of syntax


_SUMS = Language("x = @", "a", "+", "@", "a", "+")
_TINY = Language(
    "@", "x := x + 1", ";", "x := @", "a", "+", "if x < 1 then @ end", "if x then x := 1 end"
)
_FORTRAN = Language(
    "INTEGER X; LOGICAL L; @; END", "X = X + 1", ";", "L = @", "L", ".OR.", "IF L THEN X = 1 ELSE @"
)
_FUNCTIONS = Language("fn f(a) = a + 1 @", "f(1)", "+", "", "", "", "f(@)")
_RECORDS = Language("int x; @", "x = x + 1;", "", "x = @;", "x", "+", wrong="x = *x;")
_CMINUS = Language(
    "void main(void) { int x; @ }", "x = x + 1;", "", "x = @;", "x", "+",
    "while (x < 1) { int y; @ }", "z = 1;",
)  # fmt: skip
LANGUAGES = {
    "arrays_pcode": _SUMS._replace(nest="a[@]"),
    "arrays_tac": _SUMS._replace(nest="a[@]"),
    "basic_quads": Language(
        "dim x as integer begin @ end", "x = x + 1;", "", "x = @;", "x", "+",
        "if x < 1 then @ end if", "y = 1;",
    ),
    "booleans_pcode": Language("@", "x = a < b;", "", "x = @;", "a < b", "||", "while (a) { @ }"),
    "booleans_tac": Language("@", "x = a < b", ";", "x = @", "a < b", "or"),
    "calc_quads": Language("@", "x = a + 1;", "", "x = @;", "a", "+"),
    "cminus_llvm": _CMINUS,
    "cminus_mips": _CMINUS,
    "cminus_riscv": _CMINUS,
    "cminus_tm": _CMINUS,
    "control_pcode": Language("@ other", "if (true) other else", "", "", "", "", "while (true) @"),
    "control_tac": Language(
        "@", "x = x + 1;", "", "if @ then x = 1; end", "a < b", "or",
        "for i = 0; i < 9; i = i + 1 do @ end",
    ),
    "expr_attribute": _SUMS,
    "expr_pcode": _SUMS,
    "expr_tac": _SUMS,
    "fortran_acc": _FORTRAN._replace(wrong="X = L"),
    "fortran_polish": _FORTRAN,
    "functions_pcode": _FUNCTIONS,
    "functions_tac": _FUNCTIONS,
    # A block cannot be nested by a pattern, nor share a line, so the item brings its own line ends.
    "indented_tac": Language("@", "\nif to < 1:\n  to = to + 1", "", "x = (@)", "by", "+"),
    "objects_vm": Language(
        "int x; bool b; @", "x = x + 1;", "", "b = @;", "x < 1", "||",
        "while (x < 1) { int y; @ }", "x = b;",
    ),
    "pascal_p": Language(
        "program p; var x: integer; b: boolean; begin @ end.", "x := x + 1", ";", "b := @",
        "(x < 1)", "or", "while b do begin @ end", "x := b",
    ),
    "records_pcode": _RECORDS,
    "records_tac": _RECORDS,
    "reuse_tac": Language("@", "x = a + b * c", ";", "x = @", "a", "+"),
    "tiny_pcode": _TINY,
    "tiny_tac": _TINY,
    "tiny_tm": _TINY,
    "tiny_tree": _TINY,
    "tiny_x86": _TINY,
}  # fmt: skip


def _nested(pattern: str, inner: str, depth: int) -> str:
    before, after = pattern.split("@")
    return before * depth + inner + after * depth


def shapes(language: Language, size: int) -> Iterator[tuple[str, str]]:
    """Each shape's name and program. Those with "error" in their names are wrong."""
    program, item, separator, test, operand, operator, nest, wrong = language
    parts = {
        "list": f" {separator}\n".join([item] * size),
        "one line": f" {separator} ".join([item] * size),
        "chain": test.replace("@", f" {operator}\n".join([operand] * size)),
        "brackets": test.replace("@", _nested(f"{operand} {operator} (@)", operand, size)),
        "nesting": nest and _nested(nest, item, size),
        "syntax errors": f" {separator}\n".join([f") {item}"] * size),
        "a deep syntax error": nest and _nested(nest, f"{item} ) (", size),
        "other errors": wrong and f" {separator} ".join([wrong] * size),
    }
    return ((shape, program.replace("@", part)) for shape, part in parts.items() if part)


def _list(translate: Callable[[str], Result], text: str, repeats: int) -> None:
    for _ in range(repeats):
        with suppress(TranslationError):
            str(translate(text).code)


def _growth(translate: Callable[[str], Result], shape: str, small: str, large: str) -> float:
    # The small one runs ten times, so that both meet as much of the machine's noise.
    # Not with syntax errors, whose repair costs the small one as much as the large.
    repeats, rounds = (1, 3) if shape == "syntax errors" else (10, 7)
    runs = partial(_list, translate, large, 1), partial(_list, translate, small, repeats)
    return repeats * median_ratio(*runs, rounds)


def measure_time(names: Sequence[str] = (), size: int = 1000) -> None:
    print(f"\nTime for {10 * size:,} items against that for {size:,}")
    sys.setrecursionlimit(30 * size)  # for a walk of a tree
    for name in names or bundled():
        translate = import_module(f"sdt_translators.{name}").translate
        small, large = (dict(shapes(LANGUAGES[name], each)) for each in (size, 10 * size))
        ratios = [f"{x} {_growth(translate, x, small[x], large[x]):.1f}" for x in small]
        print(f"  {name:16}", ", ".join(ratios), flush=True)


_RECOGNISE = """
import sys
from bench.racing import built
from pathlib import Path
built(Path(sys.argv[1])).translate_file(sys.argv[2])
"""
_COUNTING = """
%token NUM /[0-9]+/
%token ID /[a-z]+/
%ignore /\\s+/ /\\{[^}]*\\}/
%%
words : %empty { $$ = 0 } | words word { $$ = @2.line } ;
word  : NUM | ID | ":=" | ';' | '(' | ')' | '+' | '-' | '*' | '/' | '<' | '=' ;
"""


def measure_memory() -> None:
    print("\nPeak memory, with a place for each token and nothing emitted")
    megabyte = (tiny_program(400_000) * 2)[: 2**20].rpartition("\n")[0] + "\n"
    with tempfile.TemporaryDirectory() as folder:
        grammar, source = Path(folder, "words.sdt"), Path(folder, "source.tny")
        grammar.write_text(_COUNTING)
        for size in (5, 50):
            source.write_text(megabyte * size)
            _, peak = time_and_peak([sys.executable, "-c", _RECOGNISE, str(grammar), str(source)])
            print(f"  {size:3} MB of source: {peak / 2**20:6.1f} MB")
