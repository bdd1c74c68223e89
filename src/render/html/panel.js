// The diagnosis beside the view. Every string goes in as a text node.

// Okabe and Ito's colours, which stay apart for colour-blind readers. The main part is a quiet grey.
const PART_COLOURS = [[230, 159, 0], [86, 180, 233], [0, 158, 115], [240, 228, 66], [0, 114, 178], [204, 121, 167]];
const MAIN_COLOUR = [190, 199, 209], IGNORED_COLOUR = [245, 245, 245], HIGHLIGHT = [213, 94, 0];
const STATUS_COLOURS = { dimensioned: MAIN_COLOUR, incomplete: PART_COLOURS[0], conflict: [190, 30, 90] };
const STATUS_NAMES = { dimensioned: "dimensioned", incomplete: "incomplete", conflict: "in conflict" };
// More dimensions than this would hide the solid, so a feature that has them only lists them.
const MOST_DRAWN = 16;

const data = JSON.parse(document.getElementById("data").textContent);
const panel = document.getElementById("panel"), caption = document.getElementById("caption");
const partOf = new Map(data.parts.flatMap((part, index) => part.entities.map((entity) => [entity, index])));
const removable = new Set(data.removable);
const motionsOf = data.parts.map(() => []);
data.motions.forEach((motion) => motionsOf[motion.part].push(motion));
const indexOf = new Map(data.entities.map((entity, index) => [entity.id, index]));
const features = data.features.map(({ checked, ...shown }, index) => ({ ...checked, ...shown, index, entities: checked.faces.map((id) => indexOf.get(id)) }));
// Each face is in one feature that owns faces. Patterns and the like lie over those.
const owners = features.filter((feature) => feature.ownsFaces);
const featureOf = new Map(owners.flatMap((feature) => feature.entities.map((entity) => [entity, feature])));
const constraintOf = new Map(data.constraints.map((constraint, index) => [constraint.id, index]));
// A dimension between two features is that of the later.
const dimensionsOf = new Map(features.map((feature) => [feature, []]));
data.constraints.forEach(({ entities, drawing }, index) => {
  const owner = features[Math.max(...entities.map((entity) => featureOf.get(entity)?.index ?? -1))];
  if (drawing) dimensionsOf.get(owner)?.push(index);
});
let isColouredByPart = false;

const partColour = (part) => (part === undefined ? IGNORED_COLOUR : part === 0 ? MAIN_COLOUR : PART_COLOURS[(part - 1) % PART_COLOURS.length]);
const faceColour = (face) => (isColouredByPart ? partColour(partOf.get(face)) : (STATUS_COLOURS[data.statuses[face]] ?? IGNORED_COLOUR));
const entitiesOf = (constraints) => constraints.flatMap((index) => data.constraints[index].entities);

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

const line = (tag, text) => element(tag, "", text);

function swatch(colour) {
  const node = element("span", "swatch");
  node.style.background = `rgb(${colour})`;
  return node;
}

function describe(face) {
  const entity = data.entities[face], part = partOf.get(face);
  const sizes = ["radius", "minor_radius", "half_angle"].filter((name) => name in entity);
  const shape = [entity.type, ...sizes.map((name) => `${name.replace("_", " ")} ${+entity[name].toFixed(4)}`)];
  const standing = part === undefined ? "ignored" : isColouredByPart ? `part ${part + 1}` : STATUS_NAMES[data.statuses[face]];
  return [entity.id, featureOf.get(face)?.description, shape.join(", "), standing].filter(Boolean).join("\n");
}

const mesh = withNormals(data.mesh ? withConstruction(unpackMesh(data.mesh), data.entities, (index) => partOf.has(index)) : glyphMesh(data.entities));
const viewer = new Viewer(document.getElementById("view"), mesh, faceColour, { describe, pick });
const faceDetails = element("section", "");

function select(button, text, ...shown) {
  panel.querySelector('[aria-pressed="true"]')?.setAttribute("aria-pressed", "false");
  button?.setAttribute("aria-pressed", "true");
  Object.assign(caption, { textContent: text ?? "", hidden: !text });
  viewer.show(...shown);
}

// A row that shows something in the view, and stops at a second click.
function item(className, children, text, ...shown) {
  const button = element("button", `item ${className}`, ...children);
  button.setAttribute("aria-pressed", "false");
  button.onclick = () => (button.getAttribute("aria-pressed") === "true" ? select(null, null, null) : select(button, text, ...shown));
  return button;
}

// Rows are made as they are asked for: an assembly can have thousands.
function section(title, entries, row, first = 6) {
  if (!entries.length) return "";
  const more = element("button", "more"), node = element("section", "", line("h2", `${title} (${entries.length})`), more);
  let shown = 0;
  const reveal = (count) => {
    more.before(...entries.slice(shown, shown + count).flatMap((entry, index) => row(entry, shown + index)));
    shown += count;
    Object.assign(more, { hidden: shown >= entries.length, textContent: `Show ${shown ? "more" : "them"} (${entries.length - shown} left)` });
  };
  more.onclick = () => reveal(100);
  reveal(first);
  return node;
}

// Dimensions that share a parameter, as a pattern's do, are shown once.
function onceEach(constraints) {
  const alike = new Map();
  for (const index of constraints.filter((own) => data.constraints[own].drawing)) {
    const key = data.constraints[index].expression ?? index;
    if (!alike.has(key)) alike.set(key, []);
    alike.get(key).push(index);
  }
  return [...alike.values()];
}

// Alone, a dimension is labelled with its parameter. Among others there is room only for its count and value.
function drawingsOf(constraints) {
  return onceEach(constraints).map(([index, ...others], _, all) => {
    const { drawing, expression } = data.constraints[index];
    const prefix = all.length === 1 && expression ? `${expression} = ` : others.length ? `${others.length + 1} × ` : "";
    return { ...drawing, label: prefix + drawing.label };
  });
}

function constraintRow(index, ...notes) {
  const { text, entities } = data.constraints[index];
  return item("constraint", [line("code", text), ...notes.map((note) => line("small", note))], text, entities, HIGHLIGHT, [], drawingsOf([index]));
}

function parameterRow({ name, expression, value, unit, used_by }) {
  const uses = used_by.map((id) => constraintOf.get(id)), shown = `${+value.toFixed(4)}${unit === "°" ? "" : " "}${unit ?? ""}`;
  const text = /^[Ø⌀R]?[-\d.]+\s*(°|[a-z]{1,2})?$/.test(expression) ? `${name} = ${shown}` : `${name} = ${expression} = ${shown}`;
  return item("parameter", [line("code", text)], text, entitiesOf(uses), HIGHLIGHT, [], drawingsOf(uses));
}

// A click marks its faces, and draws and lists its dimensions.
function featureRows(feature) {
  const { description, names, entities, missing, conflicts, status } = feature;
  const faults = [...missing, ...(conflicts.length ? [`check ${conflicts.join(", ")}`] : [])];
  const lines = [swatch(STATUS_COLOURS[status]), line("b", description), line("small", names), ...faults.map((fault) => element("small", "fault", fault))];
  const own = dimensionsOf.get(feature), listed = onceEach(own), dimensions = element("div", "dimensions");
  const row = item("feature", lines, description, entities, HIGHLIGHT, [], listed.length > MOST_DRAWN ? [] : drawingsOf(own));
  const dimensionRow = ([index, ...others]) => constraintRow(index, ...(others.length ? [`and ${others.length} more like it`] : []));
  row.addEventListener("click", () => {
    dimensions.replaceChildren(row.getAttribute("aria-pressed") === "true" ? section("Its dimensions", listed, dimensionRow, MOST_DRAWN) : "");
  });
  return [row, dimensions];
}

function groupRow({ title, constraints, number }) {
  const spelled = constraints.slice(0, 12).map((index) => line("code", data.constraints[index].text + (removable.has(index) ? " ← removable" : "")));
  const rest = constraints.length > spelled.length ? [line("small", `and ${constraints.length - spelled.length} more`)] : [];
  return item("group", [line("b", `Group ${number}`), line("small", title), ...spelled, ...rest], `Group ${number}, ${title}`, entitiesOf(constraints), HIGHLIGHT);
}

function partRows({ names, entities }, index) {
  const [first, ...others] = motionsOf[index], colour = partColour(index);
  const about = first?.description ?? (index === 0 ? "The main part, which the others move against" : "");
  const lines = [swatch(colour), line("b", `Part ${index + 1}: ${names}`), line("small", about)];
  const motionRow = ({ description, moves }) => item("motion", [line("small", description)], description, entities, colour, moves);
  return [item("part", lines, about, entities, colour, first?.moves), ...others.slice(0, 6).map(motionRow)];
}

function pick(face) {
  faceDetails.replaceChildren();
  if (face < 0) return select(null, null, null);
  const id = data.entities[face].id, part = partOf.get(face), motion = motionsOf[part]?.[0];
  const own = data.constraints.flatMap((constraint, index) => (constraint.entities.includes(face) ? [index] : []));
  faceDetails.append(section(`Constraints on ${id}`, own, (index) => constraintRow(index)) || line("h2", `No constraint is on ${id}`));
  panel.scrollTop = 0;
  if (motion && (isColouredByPart || !features.length)) select(null, motion.description, data.parts[part].entities, null, motion.moves);
  else select(null, describe(face).replaceAll("\n", " · "), [face], HIGHLIGHT);
}

const groups = data.groups.map((group, index) => ({ ...group, number: index + 1 }));
const severity = { conflict: 0, dimension: 1, relation: 2 };
const counts = { flexion: data.flexion, redundancy: data.redundancy, [data.noun]: partOf.size, constraints: data.constraints.length };
const tone = data.complete ? "complete" : data.fault ? "fault" : "";
document.title = `${data.title}: ${data.badge}`;
panel.append(
  line("h1", data.title),
  element("span", `state ${tone}`, data.badge),
  line("p", data.summary),
  element("div", "counts", ...Object.entries(counts).map(([name, count]) => element("div", "", line("b", count), name))),
  faceDetails,
  section("Not met by the geometry", data.violated, (miss) => constraintRow(miss.constraint, `measures ${miss.measured}`)),
  section("To dimension or correct", owners.filter((own) => own.status !== "dimensioned"), featureRows, 12),
  section("Constraints that depend on each other", groups.filter((group) => !group.harmless).sort((a, b) => severity[a.kind] - severity[b.kind]), groupRow, 4),
  section("Parameters", data.parameters, parameterRow, 12),
  section("Dimensioned", owners.filter((own) => own.status === "dimensioned"), featureRows),
  section("Patterns, walls and symmetry", features.filter((own) => !own.ownsFaces), featureRows, 3),
  section("Rigid parts", data.flexion ? data.parts : [], partRows, features.length ? 2 : 6),
  section("Suggestions", data.suggestions, ({ text, reason, entities, drawing }) => item("suggestion", [line("code", text), line("small", reason)], text, entities, HIGHLIGHT, [], drawing ? [drawing] : []), 4),
  section("Warnings", data.warnings, (warning) => element("div", "item", warning)),
  section("Harmless overlaps", groups.filter((group) => group.harmless), groupRow, 0),
  section("Annotations that were not used", data.unused, (own) => element("div", "item", line("code", `${own.id}, ${own.description}`), line("small", own.reason)), 0),
  section("All constraints", data.constraints, (_, index) => constraintRow(index), 0),
);

function colourBy(isByPart) {
  isColouredByPart = isByPart;
  const count = (status) => data.statuses.filter((own) => own === status).length;
  const keys = Object.entries(STATUS_NAMES).filter(([status]) => count(status)).map(([status, name]) => element("li", "", swatch(STATUS_COLOURS[status]), `${count(status)} ${name}`));
  document.getElementById("legend").replaceChildren(...(isByPart ? [] : keys));
  document.getElementById("colouring").textContent = isByPart ? "Colour by status" : "Colour by rigid part";
  viewer.redraw();
}

colourBy(false);
document.getElementById("colouring").onclick = () => colourBy(!isColouredByPart);
document.getElementById("reset").onclick = () => viewer.reset();
document.getElementById("find").oninput = ({ target }) => {
  const typed = target.value.trim().toLowerCase(), names = [typed, typed.replace(/^(face)?\s*(?=\d)/, "f")];
  pick(data.entities.findIndex((entity) => names.includes(entity.id.toLowerCase())));
};
document.onkeydown = ({ key }) => key === "Escape" && pick(-1);
