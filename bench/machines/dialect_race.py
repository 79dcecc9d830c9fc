"""Each course's dialect against the first dialect of its machine, on one loop written for both."""

import time
from functools import partial

from bench.timing import best_times, print_times
from sdt_runtime import Simulator


def _tm(rounds: int, jump: str) -> str:
    """Adds up i / 7 in a word of memory, as i counts down."""
    lines = [f"LDC 1,{rounds}(0)", "LDC 2,7(0)", "DIV 3,1,2", "LD 4,5(6)", "ADD 4,4,3", "ST 4,5(6)"]
    lines += ["LDA 1,-1(1)", f"{jump} 1,-6(7)", "HALT 0,0,0"]
    return "\n".join(f"{at}: {line}" for at, line in enumerate(lines))


def _pmachine(rounds: int, zero: str, seven: str) -> str:
    """Sets x to x / 7 + 7, as i counts down."""
    return f"""ssp 7, ldc 5, ldc {rounds}, sto, ldc 6, ldc {zero}, sto, top: ldc 5, ind, ldc 0, grt,
        fjp end, ldc 6, ldc 6, ind, ldc {seven}, div, ldc {seven}, add, sto,
        ldc 5, ldc 5, ind, dec 1, sto, ujp top, end: stp""".replace(",\n", ",").replace(",", "\n")


def _three_address(rounds: int) -> tuple[str, str]:
    """Adds up i / 7 through a call and an array, as i counts down."""
    usual = f"""entry f, par n, t1 = n / 7, return t1, var a 2, i = {rounds}, label top, param i,
        t2 = call f 1, p = &a + 1, t3 = *p, t3 = t3 + t2, *p = t3, i = i - 1, if i > 0 goto top"""
    nanjings = f"""FUNCTION f :, PARAM n, t1 := n / #7, RETURN t1, FUNCTION main :, DEC a 8,
        i := #{rounds}, LABEL top :, ARG i, t2 := CALL f, p := &a + #4, t3 := *p, t3 := t3 + t2,
        *p := t3, i := i - #1, IF i > #0 GOTO top, RETURN #0"""
    return usual.replace(",", "\n"), nanjings.replace(",", "\n")


def _run(text: str, dialect: str) -> None:
    Simulator(text, dialect=dialect).run()


def race(scale: float = 1, rounds: int = 3) -> None:
    many, few = int(50_000_000 * scale), int(100_000 * scale)
    integers, reals = _pmachine(many, "0", "7"), _pmachine(many, "0.0", "7.0")
    jobs = {
        "TM": {
            "louden": _tm(many, "JNE"),
            **dict.fromkeys(("idaho", "idaho-3.4"), _tm(many, "JNZ")),
        },
        "P-machine, integers": dict.fromkeys(("book", "haifa-proc", "haifa-page"), integers),
        "P-machine, reals": dict.fromkeys(("book", "haifa-proc"), reals),
        "Three-address code": dict(
            zip(("result-last", "nanjing"), _three_address(few), strict=True)
        ),
    }
    for title, texts in jobs.items():
        runs = {dialect: partial(_run, text, dialect) for dialect, text in texts.items()}
        print_times(title, best_times(runs, rounds, time.process_time), next(iter(texts)))
