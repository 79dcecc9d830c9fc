// The Translation view. At time t, the first t steps have been taken.

const translation = (() => {
  const MOST_ENTRIES = 60;
  const shifts = steps.filter((step) => step.move === "shift");
  const actions = new Map(instructions.filter((x) => x.step?.rule >= 0).map((x) => [x.step.rule, rules[x.step.rule].action]));
  const source = new Text("source", data.source, shifts.map((step) => step.token));
  const grammar = new Text("actions", data.grammar, [...actions.values()]);
  const code = new Rows("code", codeRow);
  let time = 0;
  let link = { key: "", instructions: new Set() };

  function codeRow(row) {
    const instruction = instructions[row];
    const version = instruction.texts.findLast((each) => each.time <= time);
    const classes = `row ${version.time === time ? "now" : ""} ${link.instructions.has(instruction) ? "linked" : ""}`;
    const made = element("div", classes, element("span", "number", instruction.number));
    (version.hasHole ? version.text.split("...") : [version.text]).forEach((piece, n) => {
      made.append(...(n ? [element("span", "hole", "?")] : []), piece);
    });
    if (version.time === time && time > instruction.time) made.append(element("span", "note", "  filled"));
    made.dataset.row = row;
    return made;
  }

  function stackAt(time) {
    const [stack, last] = [[], steps[time - 1]];
    let id = !last ? -1 : last.symbol >= 0 ? time - 1 : last.below;
    for (; id >= 0 && stack.length < MOST_ENTRIES; id = steps[id].below) stack.push(id);
    return stack;
  }

  function drawStack(stack) {
    const rows = stack.map((id) => {
      const { state, symbol, value } = steps[id];
      const { name, isFixed } = symbols[symbol];
      return tableRow(id === time - 1 ? "now" : "", element("span", "note", state), name, isFixed ? "" : value);
    });
    const inherited = steps[time - 1]?.inherited;
    if (stack.length === MOST_ENTRIES) rows.push(tableRow("", "", "…"));
    const heading = element("tr", "note", ...["state", "symbol", "value"].map((name) => element("th", "note", name)));
    const scope = inherited ? [element("div", "", element("span", "note", "inherited  "), inherited)] : [];
    byId("stack").replaceChildren(...scope, element("table", "", heading, ...rows));
  }

  function status() {
    const step = steps[time - 1];
    if (!step) return "Step with → and ←, go to the next emit with E, play with Space. Point at the code to see where it came from.";
    const token = symbols[step.lookahead]?.name;
    const expected = data.said.find(([, , tokens]) => tokens.length)?.[2];
    const counts = [true, false].map((isNew) => step.code.filter((change) => change[2] === isNew).length);
    const work = counts.map((n, which) => (n ? ` · ${["emits", "fills"][which]} ${n} ${["instruction", "hole"][which]}${n > 1 ? "s" : ""}` : "")).join("");
    const told = {
      shift: `Shift ${token}`,
      reduce: `${rules[step.rule]?.name.includes("→") ? "Reduce" : "Run"} ${rules[step.rule]?.name}`,
      accept: "Accept",
      stuck: `Stuck at ${token}${step === steps.find((x) => x.move === "stuck") && expected ? `: expected ${expected.join(", ")}` : ""}`,
      recover: "Recover: pop to a rule with error, and shift that",
    }[step.move];
    const isCut = data.cut && time === steps.length;
    return told + work + (isCut ? `. The recording is cut here, after ${time.toLocaleString("en")} steps.` : "");
  }

  // The pane that is pointed at keeps its place, and the others follow.
  function drawTexts(pointedAt) {
    const [step, next] = [steps[time - 1], steps[time]];
    const follows = (pane, own) => (pane === pointedAt ? "" : link.source ? "linked" : pointedAt ? "" : own);
    source.show({ now: step?.stretch, ahead: (next ?? step)?.token, linked: link.source }, follows(source, "ahead"));
    grammar.show({ now: rules[step?.rule]?.action, linked: link.action }, follows(grammar, "now"));
    const count = lastWhere(instructions, (each) => each.time <= time) + 1;
    const changed = instructionByNumber.get(step?.code.at(-1)?.[0])?.row ?? count - 1;
    const [linked] = link.instructions;
    code.draw(count, pointedAt === code ? -1 : pointedAt ? (linked?.row < count ? linked.row : -1) : changed);
  }

  function watch(pane, find) {
    const found = (event) => find(event.target.closest("[data-at], [data-row]")?.dataset ?? {});
    const point = (linked) => {
      const key = linked.map((each) => each.row).join();
      if (key === link.key) return;
      const step = linked[0]?.step;
      link = { key, instructions: new Set(linked), source: linked[0]?.origin, action: rules[step?.rule]?.action };
      drawTexts(pane);
    };
    pane.box.addEventListener("mousemove", (event) => point(found(event)));
    pane.box.addEventListener("mouseleave", () => point([]));
    pane.box.addEventListener("click", (event) => found(event).length && goTo(found(event)[0].time));
  }

  const holds = (stretch, at) => stretch && stretch[0] <= at && at < stretch[1];
  watch(code, ({ row }) => (row ? [instructions[row]] : []));
  watch(grammar, ({ at }) => instructions.filter((each) => holds(rules[each.step?.rule]?.action, at)));
  watch(source, ({ at }) => {
    const around = instructions.filter((each) => holds(each.origin, at));
    const length = (each) => each.origin[1] - each.origin[0];
    const shortest = around.reduce((least, each) => Math.min(least, length(each)), Infinity);
    return around.filter((each) => length(each) === shortest);
  });

  byId("said").textContent = data.said.map(([text]) => text).join("\n");
  byId("said").hidden = !data.said.length;
  const stuck = steps.findIndex((step) => step.move === "stuck");

  return {
    length: steps.length,
    time: stuck + 1 || (data.said.some(([, severity]) => severity === "error") ? steps.length : 0),
    leap: "Next emit",
    isLandmark: (time) => steps[time - 1].code.length > 0,
    draw() {
      time = this.time;
      link = { key: "", instructions: new Set() };
      const stack = stackAt(time);
      drawTexts(null);
      drawStack(stack);
      drawTree(stack, time - 1);
      return status();
    },
  };
})();
