"""How likely one text is to have been typed for another, as a cost on the scale of `slips`."""

_WRONG_CASE = 3
_REARRANGED = 4
_ONE_LETTER = 5
_OTHER_LANGUAGE = 6
_TWO_LETTERS = 9
_ONE_SIGN = 13
# A short word is near some keyword by chance.
_SHORT_WORD = {1: 6, 2: 1}
_SHORTEST_WITH_TWO_WRONG = 5

_CONFUSED = [
    {"=", ":=", "<-"},
    {"=", "=="},
    {"!=", "<>", "~="},
    {"&&", "and"},
    {"||", "or"},
    {"!", "not"},
    {"%", "mod"},
    {"->", "=>"},
]
# These go one way: what was typed, what was meant, and the cost.
_MISTYPED = {(":", ":="): 6, (":", ";"): 7, (";", ":"): 7}
_PUNCTUATION = set("()[]{},;")


def resemblance(typed: str, meant: str) -> int | None:
    """None if they are not alike."""
    folded, wanted = typed.casefold(), meant.casefold()
    if folded == wanted:
        return _WRONG_CASE
    if (typed, meant) in _MISTYPED:
        return _MISTYPED[typed, meant]
    if any(folded in group and wanted in group for group in _CONFUSED):
        return _OTHER_LANGUAGE
    if is_word(typed) != is_word(meant) or abs(len(folded) - len(wanted)) > 2:
        return None
    if is_word(typed):
        if len(wanted) > 1 and is_within(1, folded, wanted):
            return _ONE_LETTER + _SHORT_WORD.get(len(folded), 0)
        is_long = max(len(folded), len(wanted)) >= _SHORTEST_WITH_TWO_WRONG
        return _TWO_LETTERS if is_long and is_within(2, folded, wanted) else None
    if _PUNCTUATION.intersection(typed + meant):
        return None
    if sorted(typed) == sorted(meant):
        return _REARRANGED
    return _ONE_SIGN if set(typed) & set(meant) and is_within(1, typed, meant) else None


def is_word(text: str) -> bool:
    return any(map(str.isalpha, text))


def is_within(edits: int, one: str, other: str) -> bool:
    """An edit adds, drops or changes a character, or swaps two neighbours."""
    if len(set(one) ^ set(other)) > 2 * edits:
        return False
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    if not (one and other and edits):
        return max(len(one), len(other)) <= edits
    rests = [(one[1:], other[1:]), (one[1:], other), (one, other[1:])]
    if one[:2] == other[1::-1]:
        rests.append((one[2:], other[2:]))
    return any(is_within(edits - 1, *rest) for rest in rests)
