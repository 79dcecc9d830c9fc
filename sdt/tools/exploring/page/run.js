// The Run view. Each step of the recording has the next line, what changed, and what was written.

const run = data.run && (() => {
  const { steps: moments, listing, emittedAs, ending, addresses = {}, pointers: marks = {} } = data.run;
  const source = new Text("run-source", data.source);
  const code = new Rows("listing", (row) => element("div", `row ${row === line() ? "now" : ""}`, element("span", "number", addresses[row + 1] ?? ""), listing[row]));
  const shown = new Map();
  const undo = [];

  const line = () => moments[undo.length - 1][0] - 1;
  const originAt = (time) => instructionByNumber.get(emittedAs[moments[time][0] - 1])?.origin;
  const sourceLine = (time) => lastWhere(source.starts, (start) => start < originAt(time)?.[1]);

  function apply(changes) {
    const before = Object.fromEntries(Object.keys(changes).map((key) => [key, shown.get(key) ?? null]));
    for (const [key, text] of Object.entries(changes)) text === null ? shown.delete(key) : shown.set(key, text);
    return before;
  }

  function panel(letter, time) {
    const entries = [...shown].filter(([key]) => key[0] === letter);
    return entries.map(([key, text]) => ({ names: key.split(" ").slice(1), text, mark: time && key in moments[time][1] ? "now" : "" }));
  }

  const order = (a = "", b = "") => (a && b && !isNaN(a - b) ? a - b : a.localeCompare(b, "en", { numeric: true }));

  function fill(id, rows, otherwise) {
    const box = byId(id);
    box.replaceChildren(rows.length ? element("table", "", ...rows) : element("span", "note", otherwise));
    const changed = box.querySelector("tr.now");
    const offset = changed ? changed.getBoundingClientRect().top - box.getBoundingClientRect().top : 0;
    if (offset < 0 || offset > box.clientHeight - 30) box.scrollTop += offset - box.clientHeight / 2;
  }

  function drawState(time) {
    const registers = panel("r", time);
    const named = (name) => (isNaN(name) ? name : `r${name}`);
    byId("registers").replaceChildren(...registers.map(({ names, text, mark }) => element("span", mark, `${named(names[0])} = ${text || "empty"}`)));
    const pointers = (cell) => registers.filter(({ names, text }) => Object.hasOwn(marks, names[0]) && text === cell && cell !== "0").map(({ names }) => `← ${marks[names[0]]}`).join(" ");
    const cells = panel("m", time).sort((a, b) => order(a.names[0], b.names[0]));
    fill("memory", cells.map(({ names, text, mark }) => tableRow(mark, element("span", "note", names[0]), text, pointers(names[0]))), "nothing is set yet");
    const frames = panel("f", time).sort((a, b) => b.names[0] - a.names[0] || order(a.names[1], b.names[1]));
    const frameRow = ({ names, text, mark }) =>
      names.length > 1 ? tableRow(mark, element("span", "note", names[1]), text) : element("tr", "", Object.assign(element("th", "", text), { colSpan: 2 }));
    fill("frames", frames.map(frameRow), "");
    byId("run").classList.toggle("frameless", !frames.length);
  }

  return {
    length: moments.length - 1,
    time: 0,
    leap: "Next line",
    isLandmark: (time) => sourceLine(time) !== sourceLine(time - 1),
    draw() {
      const { time } = this;
      while (undo.length <= time) undo.push(apply(moments[undo.length][1]));
      while (undo.length > time + 1) apply(undo.pop());
      const isOver = time === this.length;
      byId("ending").textContent = ending;
      byId("ending").hidden = !isOver || !ending.includes("\n");
      source.show({ now: originAt(time) }, "now");
      code.draw(listing.length, line());
      drawState(time);
      byId("output").textContent = moments.slice(0, time + 1).map((moment) => moment[2]).join("");
      byId("output").scrollTop = byId("output").scrollHeight;
      return isOver ? ending.split("\n")[0] : `Next: ${listing[line()] ?? "the end"}`;
    },
  };
})();
