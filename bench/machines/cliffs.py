"""Loops that each lean on one kind of instruction, against a loop of square roots.

Each is a whole `sdt run` that goes round a million times, with its input and output in files.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from bench.timing import best_times, print_times

ROUNDS = 1_000_000
PASCAL = """program loop;
type row = array [1..200] of integer; word = packed array [1..12] of char;
var i, n: integer; x: real; c: char; a, b: row; s, t: word; p: ^integer;
procedure take(r: row); begin n := r[1] end;
begin
  x := 0; s := 'twelve chars'; t := 'twelve chart';
  for i := 1 to {rounds} do begin {body} end;
  writeln(x, n)
end."""
TINY = "i := 0; repeat i := i + 1; {body} until i = {rounds}; write n"
# Code that no bundled grammar emits. Cell 5 counts, and cells 6 to 8 are variables.
BOOK = """ssp 9; ldc 0; sro 5; ldc 1.5; sro 6; ldc 0; sro 7
again: {body}; ldo 5; inc 1; dpl; sro 5; ldc {rounds}; equ; fjp again; stp"""
ANTWERP = """ssp 9; ldc i 0; sro i 5
again:; {body}; ldo i 5; inc i 1; dpl i; sro i 5; ldc i {rounds}; equ i; fjp again; hlt"""
FRAMES = {
    "pascal": (PASCAL, ".pas"),
    "tiny": (TINY, ".tny"),
    "book": (BOOK, ".p"),
    "antwerp": (ANTWERP, ".p"),
}

# For each loop: its language, its body, and what line number `i` of its input is.
LOOPS = {
    "sqrt": ("pascal", "x := x + sqrt(i)", ""),
    "sin and arctan": ("pascal", "x := x + sin(i) + arctan(i)", ""),
    "cos": ("pascal", "x := x + cos(i)", ""),
    "exp and ln": ("pascal", "x := x + exp(-ln(i))", ""),
    "round and trunc": ("pascal", "n := round(i / 7) + trunc(i / 3)", ""),
    "not a number": ("pascal", "x := x + 1e308 * i - 1e308 * i", ""),
    "div by -1": ("pascal", "n := i div (-1)", ""),
    "chr above 127": ("pascal", "c := chr(128 + i mod 100)", ""),
    "case": ("pascal", "case i mod 3 of 0: n := 1; 1: n := 5; 2: n := i end", ""),
    "new": ("pascal", "new(p); p^ := i", ""),
    "copy 200 cells": ("pascal", "a := b", ""),
    "pass 200 cells": ("pascal", "take(a)", ""),
    "compare strings": ("pascal", "if s < t then s := 'twelve chars'", ""),
    "write integer": ("pascal", "writeln(i)", ""),
    "write text and fields": ("pascal", "writeln('item ', i:8, odd(i):6)", ""),
    "write char": ("pascal", "write(chr(97 + i mod 26))", ""),
    "write string": ("pascal", "writeln(s)", ""),
    "write real": ("pascal", "writeln(i / 7)", ""),
    "write real:12": ("pascal", "writeln(i / 7:12)", ""),
    "write real:12:3": ("pascal", "writeln(i / 7:12:3)", ""),
    "write real, 16 digits": ("pascal", "writeln(i / 7:20:10)", ""),
    "write tiny real": ("pascal", "writeln(1e-20 / i)", ""),
    "read integer": ("pascal", "readln(n)", "{0}\n"),
    "read real": ("pascal", "readln(x)", "{0}.25\n"),
    "read real, exponent": ("pascal", "readln(x)", "{0}.25e-3\n"),
    "read char, eof, eoln": ("pascal", "if not eof then if eoln then readln else read(c)", "ab\n"),
    "TINY write": ("tiny", "write i", ""),
    "TINY read": ("tiny", "read n", "{0}\n"),
    "TINY read and write": ("tiny", "read n; write n + i", "{0}\n"),
    "reals, no type letters": ("book", "ldo 6; ldo 6; mul; ldo 6; div; sro 6", ""),
    "lod of an operand": ("book", "ldc 4; lod 0 9; add; sro 7", ""),
    "Antwerp out": ("antwerp", "ldo i 5; out i; ldc c '\\n'; out c", ""),
    "Antwerp out r": ("antwerp", "ldo i 5; conv i r; out r; ldc c '\\n'; out c", ""),
    "Antwerp in": ("antwerp", "in c; sro c 6; in b; sro b 7; in i; sro i 8", "x true {0}\n"),
    "Antwerp new": ("antwerp", "ldc a 6; ldc i 3; new", ""),
}


def _run(program: Path) -> None:
    command = [sys.executable, "-m", "sdt", "run", str(program)]
    with program.with_suffix(".in").open() as given, program.with_suffix(".out").open("w") as out:
        done = subprocess.run(command, stdin=given, stdout=out, stderr=subprocess.PIPE, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)


def _write(stem: Path, language: str, body: str, line: str) -> Path:
    frame, suffix = FRAMES[language]
    text = frame.format(body=body, rounds=ROUNDS)
    program = stem.with_suffix(suffix)
    program.write_text(text.replace("; ", "\n") if language == "antwerp" else text)
    stem.with_suffix(".in").write_text("".join(map(line.format, range(ROUNDS))))
    return program


def measure(words: tuple[str, ...] = (), rounds: int = 3) -> None:
    names = [n for n in LOOPS if n == "sqrt" or not words or any(word in n for word in words)]
    with tempfile.TemporaryDirectory() as folder:
        runs = {
            name: partial(_run, _write(Path(folder, f"loop{number}"), *LOOPS[name]))
            for number, name in enumerate(names)
        }
        print_times(f"{ROUNDS:,} times round a loop", best_times(runs, rounds), "sqrt")
