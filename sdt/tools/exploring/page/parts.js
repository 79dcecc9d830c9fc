// What the views share. Everything from the recording goes into the page as text.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const steps = data.steps.map((fields) => {
  const [move, lookahead, rule, symbol, token, stretch, origin, value, state, children, below, inherited, code] = fields;
  return { move, lookahead, rule, symbol, token, stretch, origin, value, state, children, below, inherited, code };
});
const symbols = data.symbols.map(([name, isFixed, isToken]) => ({ name, isFixed, isToken }));
const rules = data.rules.map(([name, start, end]) => ({ name, action: [start, end] }));

// Each instruction has the texts that it has had, with the step from which each one holds.
const instructions = [];
const instructionByNumber = new Map();
[data.opening, ...steps.map((step) => step.code)].forEach((changes, time) => {
  for (const [number, text, isNew, hasHole, at] of changes) {
    if (isNew) {
      const step = steps[time - 1];
      const instruction = { number, time, row: instructions.length, step, origin: at ?? step?.origin, texts: [] };
      instructions.push(instruction);
      instructionByNumber.set(number, instruction);
    }
    instructionByNumber.get(number).texts.push({ time, text, hasHole });
  }
});

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// A drawing is measured in font sizes, and a character is this wide.
const CHARACTER = 0.61;
function drawing(width, height, parts) {
  const size = { viewBox: `0 0 ${width} ${height}`, width: `${width}em`, height: `${height}em` };
  return shape("svg", size, shape("g", { "font-size": 1 }, ...parts));
}

const tableRow = (className, ...cells) => element("tr", className, ...cells.map((cell) => element("td", "", cell)));

// The index of the last item that passes, where those that pass come first.
function lastWhere(items, passes) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

// A long list, of which only the rows in sight exist.
class Rows {
  constructor(id, makeRow) {
    this.box = byId(id);
    this.list = this.box.appendChild(element("div"));
    this.makeRow = makeRow;
    this.count = 0;
    this.box.addEventListener("scroll", () => this.draw());
  }

  get rowHeight() {
    return 1.5 * parseFloat(getComputedStyle(document.documentElement).fontSize);
  }

  draw(count = this.count, reveal = -1) {
    const { box, list, rowHeight } = this;
    this.count = count;
    list.style.height = `${count * rowHeight}px`;
    const top = reveal * rowHeight;
    if (reveal >= 0 && (top < box.scrollTop || top + 3 * rowHeight > box.scrollTop + box.clientHeight)) {
      box.scrollTop = top - box.clientHeight / 2;
    }
    const first = Math.min(Math.floor(box.scrollTop / rowHeight), count);
    const stop = Math.min(first + Math.ceil(box.clientHeight / rowHeight) + 1, count);
    list.style.paddingTop = `${first * rowHeight}px`;
    list.replaceChildren(...Array.from({ length: stop - first }, (_, n) => this.makeRow(first + n)));
  }

  showSideways(selector) {
    const marks = [...this.list.querySelectorAll(selector)].map((mark) => mark.getBoundingClientRect());
    if (!marks.length) return;
    const origin = this.box.getBoundingClientRect().left - this.box.scrollLeft;
    const left = Math.min(...marks.map((mark) => mark.left)) - origin;
    const right = Math.max(...marks.map((mark) => mark.right)) - origin;
    const numbers = 3 * this.rowHeight;
    this.box.scrollLeft = Math.max(0, Math.min(right - this.box.clientWidth + 20, left - numbers));
  }
}

// A text with marked stretches. Offsets count characters as Python does.
class Text extends Rows {
  constructor(id, text, pointable = []) {
    super(id, (line) => this.row(line));
    this.characters = Array.from(text);
    this.starts = [0];
    this.characters.forEach((character, at) => character === "\n" && this.starts.push(at + 1));
    this.pointable = pointable.filter(([start, end]) => start < end).sort((a, b) => a[0] - b[0]);
    this.marks = {};
  }

  show(marks, focus) {
    this.marks = marks;
    const stretch = marks[focus];
    this.draw(this.starts.length, stretch ? lastWhere(this.starts, (start) => start <= stretch[0]) : -1);
    if (stretch) this.showSideways(`.${focus}`);
  }

  row(line) {
    const [start, end] = [this.starts[line], (this.starts[line + 1] ?? this.characters.length + 1) - 1];
    const [first, last] = [start, end].map((at) => lastWhere(this.pointable, ([from]) => from <= at));
    const near = this.pointable.slice(Math.max(first, 0), last + 1);
    const marks = Object.entries(this.marks).filter(([, stretch]) => stretch);
    const edges = [start, end, ...near.flat(), ...marks.flatMap(([, stretch]) => stretch)];
    const cuts = [...new Set(edges.filter((at) => start <= at && at <= end))].sort((a, b) => a - b);
    const row = element("div", "row", element("span", "number", line + 1));
    cuts.slice(1).forEach((to, n) => {
      const holds = (stretch) => stretch[0] <= cuts[n] && to <= stretch[1];
      const names = marks.filter(([, stretch]) => holds(stretch)).map(([name]) => name);
      const span = row.appendChild(element("span", names.join(" "), this.characters.slice(cuts[n], to).join("")));
      const nearest = near[lastWhere(near, ([from]) => from <= cuts[n])];
      if (nearest && holds(nearest)) span.dataset.at = cuts[n];
    });
    return row;
  }
}
