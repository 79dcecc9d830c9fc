"""Tokens that nothing scans, because the scanner is missing or was written by hand."""

from sdt.generator.reading.written import Word, WrittenGrammar
from sdt.importing import layout
from sdt.importing.notes import Notes
from sdt.importing.symbol_names import Names


def explain_missing_patterns(
    written: WrittenGrammar, names: Names, given: set[str] | None, notes: Notes
) -> list[str]:
    """`given` has the tokens of the Lex file. With none, a declaration says it at the first run."""
    parts = [part for rule in written.rules for each in rule.alternatives for part in each.parts]
    missing: dict[str, Word] = {}
    for word in (part.content for part in parts if isinstance(part.content, Word)):
        is_named = names.of(word)[0] not in "'\"" and not word.text
        is_token = names.grammar.by_name[word.name].is_token and not names.is_end(word)
        if is_token and is_named and names.key(word) not in {"error", *(given or ())}:
            missing.setdefault(names.of(word), word)
    if not missing:
        return []
    listed, (name, first) = ", ".join(missing), next(iter(missing.items()))
    cure = f"give each a pattern, as in %token {name} /[a-z]+/"
    if given is not None:
        notes.add(f"the Lex file never returns {listed}; {cure}", first.span, "note")
        return []
    notes.add(f"there is no Lex file to scan {listed}; {cure}", first.span)
    return [
        "# Put the tokens' patterns in place of this, and skip blanks with %ignore /[ \\t]+/",
        *layout.with_action(
            r"%ignore /[\s\S]/",
            [f'raise NotImplementedError("nothing scans {listed} yet; {cure}")'],
            0,
        ),
    ]
