"""Jump clean-up."""

from sdt.backend.flow.basic_blocks import JUMPS, is_return_point
from sdt.backend.optimising.context import Context
from sdt_runtime.machine.named.operators import RELATIONS
from sdt_runtime.targets.tac.quad import BRANCHES, COMPARING_JUMPS, Quad
from sdt_runtime.targets.tac.statements import negated


def clean_up_jumps(body: list[Quad], context: Context) -> list[Quad]:
    body = _without_needless_jumps(_straight_to_the_goal(_with_tests_in_branches(body)))
    body = _tested_at_the_bottom(body, context)
    targets = {quad.subject for quad in body if quad.op in JUMPS}
    return [q for q in body if q.op != "label" or q.subject in targets or is_return_point(q)]


def _opposite(branch: Quad, label: str) -> Quad:
    if branch.op in COMPARING_JUMPS:
        return Quad(f"if{negated(COMPARING_JUMPS[branch.op])}", None, branch.args, label)
    return Quad("if" if branch.op == "if_false" else "if_false", None, branch.args, label)


def _with_tests_in_branches(body: list[Quad]) -> list[Quad]:
    """`t = a < b; if t goto L` becomes `t = a < b; if a < b goto L`, after which t may be dead."""
    merged = list(body)
    for at in range(1, len(body)):
        test, branch = body[at - 1], body[at]
        is_tested = branch.op in ("if", "if_false") and test.result in branch.args
        if (
            is_tested
            and test.result not in test.args
            and (test.op in RELATIONS or test.op == "not")
        ):
            op = "if_false" if test.op == "not" else f"if{test.op}"
            direct = Quad(op, None, test.args, branch.subject)
            merged[at] = direct if branch.op == "if" else _opposite(direct, branch.subject)
    return merged


def _landings(body: list[Quad]) -> dict[str, int]:
    """For each label, the first instruction after it that is no label."""
    landings, at = {}, len(body)
    for index in reversed(range(len(body))):
        if body[index].op == "label":
            landings[body[index].subject] = at
        else:
            at = index
    return landings


def _straight_to_the_goal(body: list[Quad]) -> list[Quad]:
    """A jump to a `goto` goes where that does."""
    landings = _landings(body)
    goals: dict[str, str] = {}

    def goal(label: str) -> str:
        chain = []
        while label not in goals:
            goals[label] = label
            chain.append(label)
            at = landings[label]
            if at < len(body) and body[at].op == "goto":
                label = body[at].subject
        goals.update(dict.fromkeys(chain, goals[label]))
        return goals[label]

    return [q._replace(subject=goal(q.subject)) if q.op in JUMPS else q for q in body]


def _without_needless_jumps(body: list[Quad]) -> list[Quad]:
    """Drops a jump to the next instruction, and turns a branch over a `goto` into one branch."""
    landings = _landings(body)
    kept: list[Quad] = []
    for at, quad in enumerate(body):
        following = landings[body[at + 1].subject] if _is_label(body, at + 1) else None
        if quad.op in JUMPS and quad.op != "CALL" and landings[quad.subject] == following:
            continue
        follows_branch = quad.op == "goto" and kept and kept[-1].op in BRANCHES
        if follows_branch and landings[kept[-1].subject] == following:
            quad = _opposite(kept.pop(), quad.subject)
        kept.append(quad)
    return kept


def _is_label(body: list[Quad], at: int) -> bool:
    return at < len(body) and body[at].op == "label"


def _tested_at_the_bottom(body: list[Quad], context: Context) -> list[Quad]:
    """A loop's closing jump, back to the test that leaves it, becomes the opposite test."""
    landings = _landings(body)
    turned = list(body)
    labels: dict[int, str] = {}
    for at, quad in enumerate(body):
        if quad.op == "goto" and (top := landings[quad.subject]) < at and _is_label(body, at + 1):
            test = body[top]
            if test.op in BRANCHES and landings[test.subject] == landings[body[at + 1].subject]:
                turned[at] = _opposite(test, labels.setdefault(top, context.fresh.label()))
    with_labels = []
    for at, quad in enumerate(turned):
        with_labels += [quad, Quad("label", subject=labels[at])] if at in labels else [quad]
    return with_labels
