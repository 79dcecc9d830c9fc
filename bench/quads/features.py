"""What each of the dearer features adds to the TINY translator. The code is the same."""

from pathlib import Path

from bench import racing
from bench.programs import tiny_program
from sdt.generator.pipeline import analyse
from sdt_runtime.text.source import Source

_COMMENT = r"%ignore /\{[^}]*\}/"
_COMMENT_MODE = r"""%mode comment
%ignore /\{/ { push_mode("comment") }
%ignore <comment> /[^}]+/
%ignore <comment> /\}/ { pop_mode() }"""
_KEYWORDS = ["if", "then", "else", "end", "repeat", "until", "read", "write"]

# Each is the plain grammar with these texts replaced.
_CHANGES = {
    "sdt": {},
    "an action for each name": {"/[A-Za-z]+/": "/[A-Za-z]+/ { $$ = $$.lower() }"},
    "comments by a mode": {_COMMENT: _COMMENT_MODE},
    # Its rules might then change the mode, for all that the generator can tell.
    "a mode and a %param": {_COMMENT: f"{_COMMENT_MODE}\n%param unused = 0"},
    "the line of each name": {"NUM | ID ;": "NUM | ID { @1.line } ;"},
    "%pattern": {"%token ID": "%pattern LETTER /[A-Za-z]/\n%token ID", "[A-Za-z]+": "{LETTER}+"},
    "Unicode's categories": {"/[A-Za-z]+/": r"/\p{L}[\p{L}\p{M}]*/"},
    # Names come last, so a keyword needs a pattern.
    "%first-match": {
        "%token NUM": "%first-match\n%token NUM",
        "%token ID": "".join(f"%token {x.upper()} /{x}/\n" for x in _KEYWORDS) + "%token ID",
        **{f'"{keyword}"': keyword.upper() for keyword in _KEYWORDS},
    },
    "an inherited attribute": {
        "%%": "%inherit depth = 0\n%%",
        "'(' exp ')'": "'(' exp(depth = $depth + 1) ')'",
        "NUM | ID ;": "NUM | ID { $depth } ;",
    },
}


def translators() -> dict[str, racing.Translate]:
    found = {}
    for name, changes in _CHANGES.items():
        text = Path(__file__).with_name("tiny_quads.sdt").read_text()
        for old, new in changes.items():
            assert old in text
            text = text.replace(old, new)
        module = analyse(Source(text, name)).load()
        found[name] = lambda text, module=module: module.translate(text).code
    return found


def race(tokens: int = 200_000) -> None:
    racing.race("TINY to quadruples, with one feature more", tiny_program(tokens), translators())
