"""Patterns and literals written as for Lex or PLY, which can hardly mean what they say here.

Each check gives a message with the cure. Text that some language could really have, such as
"[]", ".*" or /\\\\begin{document}/, is left alone.
"""

import re

from sdt.generator.reading.written import Regex, WrittenGrammar

_POSIX = {
    "alpha": "A-Za-z",
    "digit": "0-9",
    "alnum": "A-Za-z0-9",
    "upper": "A-Z",
    "lower": "a-z",
    "xdigit": "0-9A-Fa-f",
    "space": r"\s",
    "blank": r" \t",
    "punct": r"!-/:-@\[-`{-~",
    "graph": "!-~",
    "print": " -~",
    "cntrl": r"\x00-\x1f\x7f",
}
_ESCAPE_OR_CLASS = re.compile(r"\\[NpP]\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]")
_HIDDEN = "\0"

_REGEX_IN_QUOTES = re.compile(
    r"""
      \[ [^\]]* (?: [01]-[179] | a-[fz] | A-[FZ] ) [^\]]* \]                    # [a-z]
    | \[ [^\]]{2,} \] [*+]                                                      # [01]+
    | \[ [ \t\r\n]{2,} \]
    | \[\[: [a-z]+ :\]\]
    | \\[dsw]\+ | \\w\*
    | ^ (?: \# | // | -- | ; | % ) \.[*+] \n? $                                 # a comment
    | ^ (["']) \.[*+]\?? \1 $                                                   # a string
    | ^ \w{2,} (?: \| \w{2,} )+ $                                               # true|false
    """,
    re.VERBOSE,
)
_IGNORED_REGEX_IN_QUOTES = re.compile(r"^\s[*+]$|\\s\*?$|.\.[*+]|^\s(\|\s)+$")

_LEX_NAME = re.compile(r"(?<![{$])\{([A-Za-z_][\w-]*)\}(?!\})([*+?]?)")
_USUAL_NAMES = re.compile(r"(?i)digits?|letters?|alpha|alnum|ws|delim|hex|ident|integer")
_LEX_STRING = re.compile(
    r"""
      [-+*/<>=!&%^;\#~@]{1,3} | :[=:] | \|\| | [(){}] | \(\* | \*\) | \.\.\.?
    | (?i: if | then | else | while | do | for | begin | end | return | int | float | void | print )
    """,
    re.VERBOSE,
)


def doubt_of_literal(text: str, is_ignored: bool, is_in_rule: bool = False) -> str | None:
    if _REGEX_IN_QUOTES.search(text) or (is_ignored and _IGNORED_REGEX_IN_QUOTES.search(text)):
        regex = _between_slashes(text[1:-1] if text[0] == text[-1] == "/" else text)
        cure = f"declare %token NAME {regex}" if is_in_rule else f"write {regex}"
        exact = _between_slashes(re.escape(text))
        return (
            f"text in quotes matches only itself; for a pattern, {cure}."
            f" If you mean this very text, declare it as the pattern {exact}"
        )
    if len(text) < 2 or len(set(text)) < len(text):
        return None
    # A line end and a blank is how some formats continue a line.
    if is_ignored and text.isspace() and not re.fullmatch(r"\r?\n.?", text):
        cure = _between_slashes(f"[{text}]+")
        return f"this skips only these characters in a row; to skip each of them, write {cure}"
    if set(text) >= set("+-*/"):
        return "this matches only these characters in a row; quote each by itself, as in '+' | '-'"
    return None


def _between_slashes(regex: str) -> str:
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in regex)
    return "/" + re.sub(r"(\\.)|/", lambda found: found[1] or r"\/", shown) + "/"


def doubt_of_regex(regex: str, written: WrittenGrammar, pythons: str | None = None) -> str | None:
    """`pythons` is what `re` has warned of, if anything."""
    # The pattern with its escapes and classes hidden, and everything else where it was.
    bare = _ESCAPE_OR_CLASS.sub(lambda found: _HIDDEN * len(found[0]), regex)
    if re.match(r"\(\?[a-z]*x", regex):
        bare = re.sub(r"#.*|\s", lambda found: _HIDDEN * len(found[0]), bare)
    return (
        _posix_class(regex)
        or (
            _part_in_class(regex, written)
            if written.named_patterns
            else _lex_name(regex, bare, written)
        )
        or _lex_string(regex, bare)
        or _lex_operator(regex, bare, written)
        or _python_habit(regex, bare)
        or (pythons and f"Python warns of this pattern: {pythons.partition(' at pos')[0].lower()}")
    )


def _posix_class(regex: str) -> str | None:
    for found in re.finditer(r"(?<!\\)\[:([a-z]+):\]", regex):
        if members := _POSIX.get(found[1]):
            return f"Python's patterns have no classes like {found[0]}; write [{members}]"
    return None


def _lex_name(regex: str, bare: str, written: WrittenGrammar) -> str | None:
    declared = {
        token.name.name.lower(): token.pattern.span.text
        for token in written.tokens
        if token.name and isinstance(token.pattern, Regex) and token.pattern.span.text != regex
    }
    names = list(_LEX_NAME.finditer(bare))
    for found in names:
        name = found[1]
        if re.search(r"(\\\\[A-Za-z]+|\\\$)$", regex[: found.start()]):
            continue  # TeX's \begin{name}, or the shell's ${NAME}
        in_lex_style = name.isupper() or _USUAL_NAMES.fullmatch(name) or name.lower() in declared
        if in_lex_style or found[2] or re.search(r"\}\(?\{", bare):
            own = declared.get(name.lower())
            return (
                f"{{{name}}} matches the braces and the name, as nothing defines it; declare"
                f" %pattern {name} /{own or '...'}/ before this, or write \\{{ for a brace"
            )
    return None


def _part_in_class(regex: str, written: WrittenGrammar) -> str | None:
    classes = [each for each in _ESCAPE_OR_CLASS.findall(regex) if each.startswith("[")]
    for name, _ in written.named_patterns:
        if any(re.search(rf"(?<!\\[NpP])(?<!\\)\{{{name.name}\}}", each) for each in classes):
            use = f"{{{name.name}}}"
            return f"inside [...], {use} is just those characters; write ({use}|...)"
    return None


def _lex_string(regex: str, bare: str) -> str | None:
    pieces = bare.split('"')
    if len(pieces) % 2 == 0 or len(pieces) == 1 or '""' in bare:
        return None
    quoted = pieces[1::2]
    # By itself, "." is any character in quotes. Next to digits it is a number's point.
    has_digits = re.search(r'(0-9\]|\\d)[*+]?\(?"\."|"\."(\[0-9|\\d)', regex)
    if all(_LEX_STRING.fullmatch(text) or (text == "." and has_digits) for text in quoted):
        cure = re.sub(r"[+*^|(){}./]", r"\\\g<0>", quoted[0])
        return (
            f'in a pattern a quote matches a quote, unlike in Lex; write {cure} for "{quoted[0]}",'
            ' or \\" for a quote'
        )
    return None


def _lex_operator(regex: str, bare: str, written: WrittenGrammar) -> str | None:
    if regex == "<<EOF>>":
        return "this matches the text <<EOF>>; for the end of the input, leave out the slashes"
    modes = {"INITIAL", *(word.name for word, _ in written.modes)}
    # With a name in capitals and no closing tag, it is hardly a tag that the language has.
    found = re.match(r"<([A-Z_\d,]+)>(?!.*(<\\/|>$)).", regex)
    if found and modes.issuperset(found[1].split(",")):
        return f"a pattern's modes stand before it, outside the slashes: <{found[1]}> /.../"
    if f"{_HIDDEN}{{-}}{_HIDDEN}" in bare and "]{-}[" in regex:
        return "Python's patterns have no {-}; write (?![aeiou])[a-z] for [a-z]{-}[aeiou]"
    return None


def _python_habit(regex: str, bare: str) -> str | None:
    if re.fullmatch(r"\\/\*.*[^\\]\*\\/", regex):
        return r"a * repeats what is before it, and a star is \*; a comment is /\/\*.*?\*\//s"
    if re.search(r"[^\s(|] \| [^\s)|*+?]", bare) and bare.count(" | ") == bare.count("|"):
        return "the spaces around | have to be in the input, unlike in PLY; leave them out"
    if found := re.search(r"(?<!\\)\\\\([dsw])\+", regex):
        letter = found[1]
        return f"\\\\{letter} matches a backslash and the letter {letter}; write \\{letter}"
    return None
