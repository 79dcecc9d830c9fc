// The tabs, and the controls for whichever view has steps.

const views = { translation, run, flow, grammar: grammarView };
const PACE = 450;
let view = translation;
let player = null;

function goTo(time) {
  view.time = Math.max(0, Math.min(time, view.length));
  byId("status").textContent = byId("status").title = view.draw();
  byId("scrub").max = view.length;
  byId("scrub").value = view.time;
  byId("count").textContent = `${view.time} of ${view.length}${view === translation && data.cut ? " (cut)" : ""}`;
  if (view.time === view.length) play(false);
}

function leap(direction) {
  let time = view.time + direction;
  while (time > 0 && time < view.length && !view.isLandmark(time)) time += direction;
  goTo(time);
}

function play(wanted = !player) {
  clearInterval(player);
  player = wanted ? setInterval(() => goTo(view.time + 1), PACE) : null;
  byId("play").textContent = wanted ? "Pause" : "Play";
}

const redraw = () => (view.leap ? goTo(view.time) : view.draw());

function show(name) {
  play(false);
  view = views[name];
  for (const each in views) {
    byId(each).hidden = each !== name;
    byId(`show-${each}`).ariaCurrent = each === name ? "page" : null;
  }
  byId("controls").hidden = !view.leap;
  byId("leap").textContent = view.leap;
  redraw();
}

const commands = {
  first: [() => goTo(0), "Home"],
  back: [() => goTo(view.time - 1), "ArrowLeft"],
  next: [() => goTo(view.time + 1), "ArrowRight"],
  leap: [(event) => leap(event.shiftKey ? -1 : 1), "e", "E"],
  play: [() => play(), " "],
  last: [() => goTo(view.length), "End"],
};
for (const [id, [command]] of Object.entries(commands)) byId(id).addEventListener("click", command);
byId("scrub").addEventListener("input", (event) => goTo(event.target.valueAsNumber));
document.addEventListener("keydown", (event) => {
  const [command] = Object.values(commands).find((each) => each.includes(event.key)) ?? [];
  const pressesButton = event.key === " " && event.target.matches("button:focus-visible");
  if (!command || !view.leap || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  command(event);
});
// A button that is clicked does not take the focus, so that Space still plays.
document.addEventListener("mousedown", (event) => event.target.matches("button") && event.preventDefault());

for (const name in views) {
  byId(`show-${name}`).hidden = !views[name];
  byId(`show-${name}`).addEventListener("click", () => show(name));
}
const colours = document.documentElement.classList;
colours.toggle("dark", matchMedia("(prefers-color-scheme: dark)").matches);
byId("theme").addEventListener("click", () => colours.toggle("dark"));
addEventListener("resize", redraw);
show("translation");
