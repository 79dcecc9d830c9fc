"""Follows a printed cure to the letter: it reads only the words, and edits the grammar's text."""

import re

RULE = r"(\S+ : .*) \(\S+:(\d+)\)"
LINE = r"\S+:(\d+)"


def cures(found):
    """Each diagnostic that has a cure, with the cure's steps, each with the lines under it."""
    for diagnostic in found.problems.in_order():
        if cure := re.search(r"(?ms)^  Cure: .*", str(diagnostic)):
            steps = re.findall(r"(?m)^ {4}(\S.*)((?:\n {8}.*)*)", cure[0])
            yield (
                diagnostic,
                [(step, [s.strip() for s in more.split("\n")[1:]]) for step, more in steps],
            )


def follow(found, steps):
    """The grammar's text after the steps. A changed alternative loses its final action."""
    follower = Follower(found.automaton.grammar)
    changes = [change for step, lines in steps for change in follower.changes(step, lines)]
    text = follower.text
    for start, end, new in sorted(changes, reverse=True):
        text = text[:start] + new + text[end:]
    return text


class Follower:
    def __init__(self, grammar):
        self.grammar, self.written = grammar, grammar.written
        self.text = grammar.written.source.text

    def changes(self, step, lines):
        """What to put in place of which stretches of the text."""
        text, added = self.text, "".join(f"{line}\n" for line in lines)
        marks = [mark.start() for mark in re.finditer(r"(?m)^[ \t]*%%", text)]
        if step == "Above the first %%, add:":
            return [(marks[0], marks[0], added)]
        if step == "After the last rule, add:":
            end = [*marks, len(text)][1]
            return [(end, end, f"\n{added}")]
        if said := re.fullmatch(rf"(Above|Under) {LINE}, add:", step):
            at = self.line_start(int(said[2]) + (said[1] == "Under"))
            return [(at, at, added)]
        if said := re.fullmatch(rf"Add (.*) to the tokens at {LINE}", step):
            at = next(v for v in self.written.levels if v.tokens[0].span.line == int(said[2]))
            return [(at.tokens[-1].span.end, at.tokens[-1].span.end, f" {said[1]}")]
        if said := re.fullmatch(rf"Change the %precedence at {LINE} to (%\w+)", step):
            at = text.index("%precedence", self.line_start(int(said[1])))
            return [(at, at + len("%precedence"), said[2])]
        if said := re.fullmatch(rf"Lower the (\S+) at {LINE} to (\d+)", step):
            old = re.compile(rf"{said[1]}\s+(\d+)").search(text, self.line_start(int(said[2])))
            return [(*old.span(1), said[3])]
        if said := re.fullmatch(r"Write every (.*?[?*]) as (.*)", step):
            return [(*old.span(), said[2]) for old in re.finditer(re.escape(said[1]), text)]
        if said := re.match(r"Remove the rules of (\S+),", step):
            return [self.whole(rule) for rule in self.written.rules if rule.name.name == said[1]]
        return [self.change_of_alternative(step, lines)]

    def change_of_alternative(self, step, lines):
        said = re.fullmatch(
            rf"(End|Change the %prec of|Change|Remove the alternative) {RULE}"
            r"(?: with (%prec .*)| to (.*)| to:)?",
            step,
        )
        verb, named, line, ending, token = said.groups()
        spans = [r.span for r in self.grammar.rules if (str(r), r.span.line) == (named, int(line))]
        span = spans[-1]
        rule, alternative = next(
            (r, a) for r in self.written.rules for a in r.alternatives if a.span == span
        )
        is_blank = not alternative.parts and span.text in (":", "|")
        start = span.end if is_blank else span.start
        if verb == "End":
            return span.end, span.end, f" {ending} "
        if token:
            return alternative.precedence.span.start, alternative.precedence.span.end, token
        if verb == "Change":
            return start, span.end, f" {' '.join(lines).split(' : ', 1)[1]} "
        at = rule.alternatives.index(alternative)
        if len(rule.alternatives) == 1:
            return self.whole(rule)
        if at:
            return self.text.rindex("|", 0, start), span.end, ""
        return start, self.text.index("|", span.end) + 1, ""

    def whole(self, rule):
        end = re.compile(r"(\s*;)?").match(self.text, rule.alternatives[-1].span.end).end()
        return rule.name.span.start, end, ""

    def line_start(self, line):
        return sum(len(each) + 1 for each in self.text.split("\n")[: line - 1])
