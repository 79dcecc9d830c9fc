"""What each of the dearer features adds to the TINY translator. The code is the same."""

import re
from functools import cache
from pathlib import Path
from types import ModuleType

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
    "at= in each emit": {'"_")': '"_", at=@1)', "$$)": "$$, at=@1)"},
    "comment= in each emit": {'"_")': '"_", comment="why")', "$$)": '$$, comment="why")'},
    "a %param": {"%%": '%param blank = "_"\n%%', '"_")': "blank)"},
    "%pattern": {"%token ID": "%pattern LETTER /[A-Za-z]/\n%token ID", "[A-Za-z]+": "{LETTER}+"},
    "Unicode's categories": {"/[A-Za-z]+/": r"/\p{L}[\p{L}\p{M}]*/"},
    # Names come last, so a keyword needs a pattern.
    "%first-match": {
        "%token NUM": "%first-match\n%token NUM",
        "%token ID": "".join(f"%token {x.upper()} /{x}/\n" for x in _KEYWORDS) + "%token ID",
        **{f'"{keyword}"': keyword.upper() for keyword in _KEYWORDS},
    },
    "%token END 0": {
        "%token NUM": "%token END 0\n%token NUM",
        "program  : sequence": "program : sequence END",
    },
    "<<EOF>>": {
        "%token NUM": "%token LAST <<EOF>>\n%token NUM",
        "program  : sequence": "program : sequence LAST",
    },
    "insert_token in each comment": {
        _COMMENT: f"%token NOTE\n{_COMMENT} {{ insert_token('NOTE') }}",
        '| "read" ID ': '| ID ":=" exp NOTE { emit("asn", $3, $1, "_") }\n| "read" ID ',
    },
    "yyless in each comment": {_COMMENT: f"%ignore '}}'\n{_COMMENT} {{ yyless(len($$) - 1) }}"},
    "yymore in each comment": {_COMMENT: "%ignore /\\{[^}]*/ { yymore() }\n%ignore '}'"},
    "push_input in each comment": {_COMMENT: f"{_COMMENT} {{ push_input(' ', 'blank') }}"},
    "set_line in each comment": {_COMMENT: f"{_COMMENT} {{ set_line(1) }}"},
    "%fallback, with one name in twelve a keyword": {
        "%%": '%fallback ID "left"\n%%',
        '| "read" ID ': '| "read" ID "left" { emit("rd", $2, "_", "_") }\n| "read" ID ',
    },
    "%keep-line-ends": {"%token NUM": "%keep-line-ends\n%token NUM"},
    # Lines and indentation take the place of each ';' and "end".
    "%layout": {
        "%token NUM": "%layout NEWLINE INDENT DEDENT\n%token NUM",
        "sequence ';' stmt": "sequence stmt",
        '"then" sequence "end"': '"then" NEWLINE INDENT sequence DEDENT',
        'otherwise sequence "end"': "otherwise NEWLINE INDENT sequence DEDENT",
        '"then" sequence "else"': '"then" NEWLINE INDENT sequence DEDENT "else"',
        'top sequence "until" exp': 'top NEWLINE INDENT sequence DEDENT "until" exp NEWLINE',
        "$4": "$exp",
        **{rule: f"{rule} NEWLINE" for rule in ('ID ":=" exp', '"read" ID', '"write" exp')},
    },
    "translate_lines, a line at a time": {},
    "translate_lines, 8 KB at a time": {},
    "the text of each name": {"NUM | ID ;": "NUM | ID { @1.text } ;"},
    "an inherited attribute": {
        "%%": "%inherit depth = 0\n%%",
        "'(' exp ')'": "'(' exp(depth = $depth + 1) ')'",
        "NUM | ID ;": "NUM | ID { $depth } ;",
    },
}
_INPUTS = {
    "%keep-line-ends": lambda text: text.replace("\n", "\r\n"),
    "%layout": lambda text: re.sub(r"(?m);$|\n *end;?$", "", text),
}


def translators() -> dict[str, racing.Translate]:
    found = {}
    for name, changes in _CHANGES.items():
        text = Path(__file__).with_name("tiny_quads.sdt").read_text()
        for old, new in changes.items():
            assert old in text
            text = text.replace(old, new)
        module = analyse(Source(text, name)).load()
        found[name] = _translate(module, name)
    return found


def _translate(module: ModuleType, name: str) -> racing.Translate:
    """Another form of the input is made once, before the timing."""
    if name.startswith("translate_lines"):
        lines = cache(lambda text: re.findall("(?s).{1,8192}" if "KB" in name else ".*\n", text))
        return lambda text: module.translate_lines(lines(text)).code
    if name in _INPUTS:
        changed = cache(_INPUTS[name])
        return lambda text: module.translate(changed(text)).code
    return lambda text: module.translate(text).code


def race(tokens: int = 200_000) -> None:
    racing.race("TINY to quadruples, with one feature more", tiny_program(tokens), translators())
