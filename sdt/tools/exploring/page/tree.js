// The trees of the symbols on the stack. The newest parts are open, and a triangle stands for the rest.

const MOST_ROOTS = 7;
const MOST_NODES = 34;
const LEVEL = 2.1;

function openNodes(roots) {
  const [open, waiting] = [new Set(), [...roots]];
  let count = roots.length;
  while (waiting.length) {
    const id = waiting.sort((a, b) => a - b).pop();
    if (count + steps[id].children.length > MOST_NODES) continue;
    count += steps[id].children.length;
    open.add(id);
    waiting.push(...steps[id].children);
  }
  return open;
}

function drawTree(stack, newest) {
  const roots = stack.slice(0, MOST_ROOTS).reverse();
  const [open, parts] = [openNodes(roots), []];
  let depthReached = 0;

  function measure(id) {
    const { symbol, value } = steps[id];
    const { name, isFixed, isToken } = symbols[symbol];
    const text = isToken && !isFixed && value ? value.slice(0, 14) : "";
    const children = open.has(id) ? steps[id].children.map(measure) : [];
    const [own, under] = [CHARACTER * Math.max(name.length, text.length) + 0.6, children.reduce((sum, x) => sum + x.width, 0)];
    return { id, name, text, children, own, under, width: Math.max(own + 0.3, under) };
  }

  function draw(node, left, depth) {
    const [x, y] = [left + node.width / 2, 0.2 + depth * LEVEL];
    depthReached = Math.max(depthReached, depth);
    let next = x - node.under / 2;
    for (const child of node.children) {
      parts.push(shape("line", { x1: x, y1: y + 1.35, x2: next + child.width / 2, y2: y + LEVEL }));
      draw(child, next, depth + 1);
      next += child.width;
    }
    const box = { x: x - node.own / 2, y, width: node.own, height: 1.35, rx: 0.25 };
    parts.push(shape("rect", { ...box, class: node.id === newest ? "now" : "" }));
    parts.push(shape("text", { x, y: y + 1, "text-anchor": "middle" }, node.name));
    if (node.text) parts.push(shape("text", { x, y: y + 2.3, "text-anchor": "middle", class: "value" }, node.text));
    if (!open.has(node.id) && steps[node.id].children.length) parts.push(shape("path", { d: `M${x} ${y + 1.35}l.6 .8h-1.2z` }));
  }

  let width = 0.2;
  if (stack.length > roots.length) {
    parts.push(shape("text", { x: width, y: 1.2 }, "…"));
    width += 1.2;
  }
  for (const node of roots.map(measure)) {
    draw(node, width, 0);
    width += node.width + 0.3;
  }
  const [box, height] = [byId("tree"), depthReached * LEVEL + 3];
  const picture = drawing(width, height, parts);
  // It shrinks to fit, as far as it stays legible.
  const font = parseFloat(getComputedStyle(box).fontSize);
  const fit = Math.min((box.clientWidth - 1.4 * font) / width, (box.clientHeight - 0.8 * font) / height);
  picture.style.fontSize = `${Math.max(0.8 * font, Math.min(font, fit))}px`;
  box.replaceChildren(picture);
  box.scrollLeft = box.scrollWidth;
}
