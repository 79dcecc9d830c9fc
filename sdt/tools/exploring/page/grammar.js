// The Grammar view. It opens at the state that the translation is in.

const grammarView = (() => {
  const { sets, states, conflicts } = data.theory;
  const number = byId("state-number");
  const showState = () => (byId("state").textContent = states[number.valueAsNumber] ?? "There is no such state.");
  number.max = states.length - 1;
  number.addEventListener("input", showState);

  return {
    draw() {
      const heading = element("tr", "", ...["", "FIRST", "FOLLOW"].map((name) => element("th", "note", name)));
      const ruleRows = rules.slice(1).map(({ name }, n) => tableRow("", element("span", "note", n + 1), name));
      byId("rules").replaceChildren(element("table", "", ...ruleRows));
      byId("sets").replaceChildren(element("table", "", heading, ...sets.map(([name, ...rest]) => tableRow("", element("b", "", name), ...rest))));
      byId("conflicts").textContent = conflicts.join("\n\n") || "There are none.";
      byId("state-count").textContent = `of 0 to ${states.length - 1}`;
      number.value = steps.slice(0, translation.time).findLast((step) => step.symbol >= 0)?.state ?? 0;
      showState();
    },
  };
})();
