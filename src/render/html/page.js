// Puts the page together.

// An assembly whose constraints speak of components lists each part's features under that part.
const isByComponent = data.dimensioning.length > 0;
const listed = isByComponent ? [] : features, listedOwners = listed.filter((own) => own.ownsFaces);
const groups = data.groups.map((group, index) => ({ ...group, number: index + 1 }));
const severity = { conflict: 0, dimension: 1, relation: 2 };
const counts = { flexion: data.flexion, redundancy: data.redundancy, ...(isByComponent ? { components: components.length } : { [data.noun]: partOf.size }), constraints: data.constraints.length };
const tone = data.complete ? "complete" : data.fault ? "fault" : "";
document.title = `${data.title}: ${data.badge}`;
panel.append(
  line("h1", data.title),
  element("span", `state ${tone}`, data.badge),
  line("p", data.summary),
  element("div", "counts", ...Object.entries(counts).map(([name, count]) => element("div", "", line("b", count), name))),
  faceDetails,
  section("Not met by the geometry", data.violated, (miss) => constraintRow(miss.constraint, `measures ${miss.measured}`)),
  section("To dimension or correct", listedOwners.filter((own) => own.status !== "dimensioned"), featureRows, 12),
  section("Constraints that depend on each other", groups.filter((group) => !group.harmless).sort((a, b) => severity[a.kind] - severity[b.kind]), groupRow, 4),
  ...assemblySections(),
  section("Parameters", data.parameters, parameterRow, 12),
  section("Dimensioned", listedOwners.filter((own) => own.status === "dimensioned"), featureRows),
  section("Patterns, walls and symmetry", listed.filter((own) => !own.ownsFaces), featureRows, 3),
  section("Rigid parts", data.flexion && !isByComponent ? data.parts : [], partRows, features.length ? 2 : 6),
  section("Suggestions", data.suggestions, ({ text, reason, entities, drawing }) => item("suggestion", [line("code", text), line("small", reason)], text, entities, HIGHLIGHT, [], drawing ? [drawing] : []), 4),
  section("Warnings", data.warnings, (warning) => element("div", "item", warning)),
  section("Harmless overlaps", groups.filter((group) => group.harmless), groupRow, 0),
  section("Annotations that were not used", data.unused, (own) => element("div", "item", line("code", `${own.id}, ${own.description}`), line("small", own.reason)), 0),
  section("All constraints", data.constraints, (_, index) => constraintRow(index), 0),
);

// The button goes through the colourings in turn.
function colourBy(chosen) {
  colouring = chosen;
  const names = Object.keys(COLOURINGS), next = names[(names.indexOf(chosen) + 1) % names.length];
  const count = (status) => data.statuses.filter((own) => own === status).length;
  const keys = Object.entries(STATUS_NAMES).filter(([status]) => count(status)).map(([status, name]) => element("li", "", swatch(STATUS_COLOURS[status]), `${count(status)} ${name}`));
  document.getElementById("legend").replaceChildren(...(chosen === "status" ? keys : []));
  Object.assign(document.getElementById("colouring"), { textContent: `Colour by ${next}`, onclick: () => colourBy(next) });
  viewer.redraw();
}

colourBy(isByComponent && !data.fault ? "component" : "status");
if (components.length) document.getElementById("find").placeholder = "Find F12 or bolt:3";
document.getElementById("reset").onclick = () => viewer.reset();
document.getElementById("find").oninput = ({ target }) => {
  const typed = target.value.trim().toLowerCase(), names = [typed, typed.replace(/^(face)?\s*(?=\d)/, "f")];
  const component = components.find(({ name }) => name.toLowerCase() === typed);
  if (component) showComponent(component);
  else pick(data.entities.findIndex((entity) => names.includes(entity.id.toLowerCase())));
};
document.onkeydown = ({ key }) => key === "Escape" && pick(-1);
