// Flow graphs: the blocks in order, with jumps forward on the right and back on the left.

function drawFlow(name, blocks, total) {
  const [LINE, GAP, LANE] = [1.35, 1.3, 0.7];
  const nodes = [...blocks, ...(blocks.length < total ? [] : [["exit", [], []]])];
  const place = new Map(nodes.map(([name], n) => [name, n]));
  const edges = nodes.flatMap(([, , successors], from) => successors.filter((x) => place.has(x)).map((x) => [from, place.get(x)]));
  const sides = [edges.filter(([from, to]) => to <= from), edges.filter(([from, to]) => to > from + 1)].map(inLanes);
  const [left, right] = sides.map((side) => 1 + LANE * Math.max(0, ...side.map(([, , lane]) => lane + 1)));
  const width = 1.2 + CHARACTER * Math.max(8, ...nodes.flatMap(([, lines]) => lines.map((line) => line.length)));
  const [parts, tops, bottoms] = [[], [], []];
  const arrow = (x, y, angle) => shape("polygon", { points: "0,0 -.55,-.28 -.55,.28", transform: `translate(${x} ${y}) rotate(${angle})`, class: "arrow" });
  let y = 0.2;
  for (const [name, lines] of nodes) {
    const height = LINE * (lines.length + 1) + 0.5;
    parts.push(shape("rect", { x: left, y, width, height, rx: 0.25 }));
    [name, ...lines].forEach((line, n) => parts.push(shape("text", { x: left + 0.6, y: y + LINE * (n + 0.9), class: n ? "" : "title" }, line)));
    tops.push(y);
    bottoms.push(y + height);
    y += height + GAP;
  }
  for (const [from, to] of edges.filter(([from, to]) => to === from + 1)) {
    const x = left + width / 2;
    parts.push(shape("path", { d: `M${x} ${bottoms[from]}V${tops[to]}` }), arrow(x, tops[to], 90));
  }
  sides.forEach((side, isRight) => {
    const [edge, outward] = isRight ? [left + width, 1] : [left, -1];
    for (const [from, to, lane] of side) {
      const d = `M${edge} ${bottoms[from] - 0.6}H${edge + outward * (1 + LANE * lane)}V${tops[to] + 0.7}H${edge}`;
      parts.push(shape("path", { d }), arrow(edge, tops[to] + 0.7, 180 * isRight));
    }
  });
  const more = blocks.length < total ? [element("p", "note", `and ${total - blocks.length} more blocks`)] : [];
  return element("div", "", ...(name ? [element("b", "", name)] : []), drawing(left + width + right, y, parts), ...more);
}

// Shorter jumps go nearer the blocks, and two share a lane only if they do not meet.
function inLanes(edges) {
  const placed = [];
  const meets = (a, b) => Math.min(a[0], a[1]) <= Math.max(b[0], b[1]) && Math.min(b[0], b[1]) <= Math.max(a[0], a[1]);
  for (const edge of edges.sort((a, b) => Math.abs(a[0] - a[1]) - Math.abs(b[0] - b[1]))) {
    placed.push([...edge, Math.max(0, ...placed.filter((other) => meets(edge, other)).map(([, , lane]) => lane + 1))]);
  }
  return placed;
}

const flow = data.run?.flow.length > 0 && {
  draw() {
    ["flow-before", "flow-after"].forEach((id, n) => byId(id).replaceChildren(...data.run.flow[n].map((graph) => drawFlow(...graph))));
  },
};
