"""Finds the grammars that come with sdt. Their modules are in `sdt_translators`."""

from importlib import import_module
from pathlib import Path

FOLDER = Path(import_module("sdt.grammars").__path__[0])
SAMPLES = FOLDER / "samples"

# The grammar that `sdt run` takes for a source file, by the file's ending.
BY_ENDING = {
    ".tny": "tiny_tm",
    ".cm": "cminus_tm",
    ".pas": "pascal_p",
    ".ftn": "fortran_acc",
    ".oo": "objects_vm",
}

# The assignments that `sdt new` can write.
TEMPLATES = {
    "expr": "sums and assignments to P-code",
    "tiny": "TINY to TM",
    "tiny-tac": "TINY to three-address code",
    "cminus": "C-Minus to TM",
    "cminus-mips": "C-Minus to MIPS",
    "pascal": "Pascal to the P-machine",
}


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(FOLDER.glob("*.sdt"))}


def summary(grammar: Path) -> str:
    """Each grammar opens with a comment that says what it does."""
    return grammar.read_text("utf-8").partition("\n")[0].removeprefix("# ")
