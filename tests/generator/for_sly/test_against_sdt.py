"""Both engines, on the bundled grammars and on seeded random ones. SDT_SEEDS=2000 runs longer."""

import importlib
import random
import re

import pytest

from random_grammars import RandomGrammar
from sdt.bundled import SAMPLES, bundled
from sdt.generator.pipeline import analyse, read_grammar
from sdt_runtime import TranslationError
from sly_support import both_engines, outcome
from standalone_support import slips
from support import SEEDS, analysis, build

REFUSED = {"indented_tac": ["%layout", "%fallback"]}


@pytest.mark.parametrize("name", bundled())
def test_bundled_grammars(name, capsys):
    analysed = analyse(read_grammar(str(bundled()[name])))
    if name in REFUSED:
        with pytest.raises(TranslationError) as refusal:
            analysed.load(engine="sly")
        reasons = [each.message for each in refusal.value.diagnostics]
        assert reasons == [f"sly has no counterpart of {feature}" for feature in REFUSED[name]]
        return
    on_sly = analysed.load(engine="sly")
    assert capsys.readouterr().err == ""  # sly has no complaint
    ordinary = importlib.import_module(f"sdt_translators.{name}")
    samples = [path.read_text("utf-8") for path in sorted(SAMPLES.iterdir())]
    taken = [text for text in samples if len(outcome(on_sly, text)) == 4]
    assert taken
    for text in [*taken, *slips(taken[0], max(SEEDS // 4, 1))]:
        assert outcome(on_sly, text) == outcome(ordinary, text), text


def events(module, text):
    log = []
    return outcome(module, text, log=log), log


def test_random_rules_run_the_same_actions_in_the_same_order():
    built = 0
    for seed in range(2 * SEEDS):
        grammar = RandomGrammar(seed)
        text = grammar.as_sdt("")
        if seed % 3 == 0:  # rules take the end of the input
            declarations, _, rules = text.partition("%%")
            text = f"%token END 0\n{declarations}%%" + re.sub("(?<!%prec )'d'", "END", rules)
        try:
            on_sly = analysis(text).load(engine="sly")
        except TranslationError:
            continue
        built += 1
        ordinary = build(f"%max-errors 1\n{text}")
        for given in sorted({*grammar.inputs()})[::3]:
            (result, log), (wanted, wanted_log) = events(on_sly, given), events(ordinary, given)
            # Once a rule has taken the end, the two may list different tokens as expected.
            compared = 5 if "END" in text and wanted[0] == "syntax" else None
            assert result[:compared] == wanted[:compared], (seed, given)
            # On a token that cannot come, the two may put the error off by different reductions.
            assert log == wanted_log or result[0] == "syntax", (seed, given)
    assert built >= SEEDS // 2


class RandomActions:
    """Nested repeats, groups, settings and mid-rule actions, which show all that they can reach."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.count = 0
        rule, self.sentence = self.alternative([], 0)
        self.text = f"%ignore /\\s+/\n%inherit depth = 0\n%%\ns : 'A' 'B' t ;\nt : {rule} ;"

    def fresh(self):
        self.count += 1
        return self.count

    def action(self, names, size):
        chance = self.chance
        keys = [*names, *map(str, range(-1, size + 1))]
        parts = [f"${x}, @{x}.start, @{x}.end, @{x}.column" for x in chance.sample(keys, 2)]
        shown = f"repr(({', '.join(parts)}, $depth, @$.start, @$.end))"
        shown = chance.choice([shown, f"(lambda: {shown})()"])
        # Inside a repeat, $0 may be its list, which has to stay one.
        stored = f"; ${chance.choice(names)} = {self.fresh()}" if chance.random() < 0.3 else ""
        return f"{{ emit({shown}){stored}; $$ = {self.fresh()} }}"

    def alternative(self, outer, level):
        """Each part starts with a token of its own, so that there is no conflict."""
        chance, names, parts, makers = self.chance, [*outer], [], []
        for size in range(chance.randint(1, 4)):
            if size and chance.random() < 0.3:
                part, make = self.action(names, size), lambda: ""
            else:
                part, make = self.item(names, level) if size else self.token()
            names.append(f"n{self.fresh()}")
            parts.append(f"{part}[{names[-1]}]")
            makers.append(make)
        last = self.action(names, len(parts)) if chance.random() < 0.8 else "'.'"
        makers.append(lambda: "." * (last == "'.'"))
        return " ".join([*parts, last]), lambda: " ".join(make() for make in makers)

    def token(self):
        word = f"w{self.fresh()}"
        return f'"{word}"', lambda: word

    def item(self, names, level):
        chance = self.chance
        if level < 2 and chance.random() < 0.6:
            inner, make = self.alternative(names, level + 1)
            item = f"( {inner} )"
        else:
            item, make = self.token()
        if chance.random() < 0.3:
            item += f"(depth = ($depth, ${chance.choice(names)}))"
        separator = f"w{self.fresh()}"
        operator = chance.choice(["", "?", "*", "+", f' ++ "{separator}"', f' ** "{separator}"'])
        fewest = int("+" in operator or not operator)
        most = 1 if operator in ("", "?") else 3
        between = f" {separator} " if separator in operator else "\n"
        return item + operator, lambda: between.join(
            make() for _ in range(chance.randint(fewest, most))
        )


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_actions_reach_the_same_values_and_places(seed):
    grammar = RandomActions(seed)
    ordinary, on_sly = both_engines(grammar.text)
    for _ in range(4):
        text = f"A  B {grammar.sentence()}"
        assert len(outcome(ordinary, text)) == 4
        for each in text, *slips(text):
            assert outcome(on_sly, each) == outcome(ordinary, each), each


PATTERNS = (
    r"/a+/ /ab/ /[ab]+c/ /(a)\1b/ /A/i /^b/ /c$/ /a(?=c)/ /(?P<x>[bc])(?P=x)/ /\++/ /\p{Ll}\+/"
)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_scanners_give_the_same_tokens(seed):
    chance = random.Random(seed)
    patterns = chance.sample([*PATTERNS.split(), '"a"', '"abc"', "'+'", '"++"'], 6)
    lines = [
        f"%token {chance.choice('TUV')} {x}" if x[0] == "/" else f"%token {x}" for x in patterns
    ]
    lines += chance.sample(
        ["%first-match", "%ignore-case", "%token Z /[abc+]/", r"%ignore /b\n/"], 2
    )
    tokens = {word for line in lines for word in re.findall(r"%token (\S+)", line)}
    grammar = "\n".join([*lines, r"%ignore /\s/", f"%%\ns : ({' | '.join(sorted(tokens))})* ;"])
    ordinary, on_sly = both_engines(grammar)
    for _ in range(60):
        text = "".join(chance.choices("aaabbcA+ \n", k=chance.randint(0, 6)))
        assert outcome(on_sly, text, "tokenize") == outcome(ordinary, text, "tokenize"), text
