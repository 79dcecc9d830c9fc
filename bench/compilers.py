"""The bundled compilers, from a large program to its finished listing."""

import re
import subprocess
import sys
from functools import partial
from importlib import import_module
from pathlib import Path
from time import process_time

from bench import racing
from bench.programs import tiny_program
from bench.timing import best_times

ROOT = Path(__file__).parent.parent
_COMMENT = re.compile(r"/\*.*?\*/|\(\*.*?\*\)|\{[^}]*\}", re.DOTALL)
_TOKEN = re.compile(r"\w+|'[^']*'|[:<>=!]=|<>|\.\.|\S")
_CMINUS_WORDS = re.compile(r"\b(?!(?:int|void|if|else|while|return|input|output)\b)[A-Za-z]+")
_CHILD = """
import gc, hashlib, importlib, sys, time
root, name = sys.argv[1:]
sys.path[:0] = [f"{root}/runtime", f"{root}/generated"]
module, text = importlib.import_module(f"sdt_translators.{name}"), sys.stdin.read()
for each in module, sys.modules["sdt_runtime"]:
    if not each.__file__.startswith(root):
        sys.exit(f"{root} has no {each.__name__}")
times = []
for _ in range(2):
    gc.collect()
    start = time.process_time()
    listing = str(module.translate(text).code)
    times.append(time.process_time() - start)
print(min(times), hashlib.sha256(listing.encode()).hexdigest())
"""


def _token_count(name: str, text: str) -> int:
    comments = re.compile(r"/\*.*?\*/", re.DOTALL) if name == "cminus_tm" else _COMMENT
    return len(_TOKEN.findall(comments.sub(" ", text)))


def _samples(pattern: str) -> list[str]:
    return [path.read_text() for path in sorted((ROOT / "grammars/samples").glob(pattern))]


def _letters(number: int) -> str:
    return "".join(chr(ord("A") + int(digit)) for digit in str(number))


def _copies(name: str, samples: list[str], tokens: int) -> list[str]:
    return samples * (tokens // _token_count(name, "".join(samples)) + 1)


def programs(tokens: int) -> dict[str, str]:
    """Each C-Minus sample is repeated under new names, and each Pascal one as a procedure."""
    functions = "".join(
        _CMINUS_WORDS.sub(rf"\g<0>{_letters(number)}", text)
        for number, text in enumerate(_copies("cminus_tm", _samples("*.cm"), tokens))
    )
    procedures = "".join(
        re.sub(r"(?m)^program .*?;", f"procedure p{number};", text).rstrip()[:-1] + ";\n"
        for number, text in enumerate(_copies("pascal_p", _samples("*.pas"), tokens))
    )
    return {
        "tiny_tm": tiny_program(tokens),
        "cminus_tm": f"{functions}void main(void) {{ }}\n",
        "pascal_p": f"program large(input, output);\n{procedures}begin end.\n",
    }


def _in_a_child(root: Path, name: str, text: str) -> tuple[float, str]:
    command = [sys.executable, "-B", "-c", _CHILD, str(root.resolve()), name]
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        raise SystemExit(f"{name} of {root} could not be timed")
    seconds, digest = done.stdout.split()
    return float(seconds), digest


def _compare(other: Path, name: str, text: str, rounds: int = 2) -> None:
    runs = [[_in_a_child(root, name, text) for root in (ROOT, other)] for _ in range(rounds)]
    (ours, our_listing), (theirs, their_listing) = map(min, zip(*runs, strict=True))
    note = "" if our_listing == their_listing else ", but the listings differ"
    print(f"  {name:10} {ours * 1000:8.1f} ms against {theirs * 1000:8.1f} ms:", end=" ")
    print(f"{theirs / ours:5.2f} x as fast{note}", flush=True)


def _listing(name: str, text: str) -> str:
    return str(import_module(f"sdt_translators.{name}").translate(text).code)


def measure(against: str | None, tokens: int) -> None:
    texts = programs(tokens)
    plain = racing.built(ROOT / "bench/quads/tiny_quads.sdt")
    runs = {name: partial(_listing, name, text) for name, text in texts.items()}
    texts["plain TINY"] = texts["tiny_tm"]
    runs["plain TINY"] = partial(plain.translate, texts["tiny_tm"])
    times = best_times(runs, 3, process_time)
    counts = {name: _token_count(name, text) for name, text in texts.items()}
    base = times["plain TINY"] / counts["plain TINY"]
    print("\nTo the finished listing, and the time for a token over plain TINY's")
    for name, seconds in times.items():
        ratio = seconds / counts[name] / base
        print(f"  {name:10} {counts[name]:9,} tokens {seconds * 1000:8.1f} ms {ratio:6.2f} x")
    if against:
        print(f"\nAgainst {against}, each in a process of its own")
        for name in programs(1):
            _compare(Path(against), name, texts[name])
