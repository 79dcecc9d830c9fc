import subprocess
import tempfile
from pathlib import Path
from shutil import which

from bench import racing
from bench.programs import tiny_program, token_count
from bench.quads import floor, with_lark, with_ply, with_sly

HERE = Path(__file__).parent
MODULE = racing.built(HERE / "tiny_quads.sdt")


def translators() -> dict[str, racing.Translate]:
    return {
        "sdt": lambda text: MODULE.translate(text).code,
        "sly": with_sly.translate,
        "PLY": with_ply.translate,
        **with_lark.TRANSLATORS,
    }


def in_c(text: str) -> tuple[float, list[tuple[str, ...]]]:
    """Bison and flex: the best time that the program measured itself, and its code."""
    with tempfile.TemporaryDirectory() as folder:
        for command in (
            ["bison", "-d", "-o", "parser.c", HERE / "tiny.y"],
            ["flex", "-o", "scanner.c", HERE / "tiny.l"],
            ["gcc", "-O2", "-o", "tiny", "parser.c", "scanner.c"],
        ):
            subprocess.run(command, cwd=folder, check=True)
        printed = subprocess.check_output([Path(folder, "tiny")], input=text, text=True)
    seconds, *lines = printed.splitlines()
    return float(seconds), [tuple(line.split()) for line in lines]


def race(tokens: int = 200_000) -> None:
    text = tiny_program(tokens)
    code = list(MODULE.translate(text).code)
    title = f"TINY to quadruples: {token_count(text):,} tokens, {len(code):,} instructions"
    limits = {"no parser (the floor)": floor.without_a_parser(MODULE, code)}
    ours = racing.race(title, text, translators(), limits)
    if all(map(which, ["bison", "flex", "gcc"])):
        seconds, theirs = in_c(text)
        if theirs != code:
            raise SystemExit("Bison and sdt give different results")
        print(f"  {'Bison and flex, in C':24} {seconds * 1000:10.1f} ms {seconds / ours:8.2f} x")
