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
const components = data.components.map((component) => ({ ...component, entities: component.faces.map((id) => indexOf.get(id)) }));
const componentOf = new Map(components.flatMap((component) => component.entities.map((entity) => [entity, component])));
// The instances of a part share a colour.
const partNumbers = new Map([...new Set(components.map((component) => component.part))].map((part, index) => [part, index]));
components.forEach((component) => (component.colour = PART_COLOURS[(partNumbers.get(component.part) + 1) % PART_COLOURS.length]));
// What the faces' colours show: their "status", their "rigid part" or their "component".
let colouring = "status";

const partColour = (part) => (part === undefined ? IGNORED_COLOUR : part === 0 ? MAIN_COLOUR : PART_COLOURS[(part - 1) % PART_COLOURS.length]);
const COLOURINGS = {
  status: (face) => STATUS_COLOURS[data.statuses[face]],
  "rigid part": (face) => partColour(partOf.get(face)),
  ...(components.length ? { component: (face) => componentOf.get(face)?.colour } : {}),
};
const faceColour = (face) => COLOURINGS[colouring](face) ?? IGNORED_COLOUR;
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
  const standing = part === undefined ? "ignored" : colouring === "rigid part" ? `part ${part + 1}` : STATUS_NAMES[data.statuses[face]];
  return [entity.id, componentOf.get(face)?.name, featureOf.get(face)?.description, shape.join(", "), standing].filter(Boolean).join("\n");
}

const mesh = withNormals(data.mesh ? withConstruction(unpackMesh(data.mesh), data.entities, (index) => partOf.has(index)) : glyphMesh(data.entities));
const viewer = new Viewer(document.getElementById("view"), mesh, faceColour, { describe, pick });
const faceDetails = element("section", "");

// `moves` may be a function, for what is too slow to work out for every row.
function select(button, text, faces, colour, moves, drawings) {
  panel.querySelector('[aria-pressed="true"]')?.setAttribute("aria-pressed", "false");
  button?.setAttribute("aria-pressed", "true");
  Object.assign(caption, { textContent: text ?? "", hidden: !text });
  viewer.show(faces, colour, typeof moves === "function" ? moves() : moves, drawings);
}

// A row that shows something in the view, and stops at a second click.
function item(className, children, text, ...shown) {
  const button = element("button", `item ${className}`, ...children);
  button.setAttribute("aria-pressed", "false");
  button.onclick = () => (button.getAttribute("aria-pressed") === "true" ? select(null, null, null) : select(button, text, ...shown));
  return button;
}

// Rows are made as they are asked for: an assembly can have thousands.
function list(entries, row, first) {
  const more = element("button", "more"), node = element("div", "", more);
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

function section(title, entries, row, first = 6) {
  return entries.length ? element("section", "", line("h2", `${title} (${entries.length})`), list(entries, row, first)) : "";
}

// A row, and under it what `details` makes, from a click on the row until the next.
function withDetails(row, details) {
  const holder = element("div", "details");
  row.addEventListener("click", () => holder.replaceChildren(row.getAttribute("aria-pressed") === "true" ? details() : ""));
  return [row, holder];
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
  const own = dimensionsOf.get(feature), listed = onceEach(own);
  const row = item("feature", lines, description, entities, HIGHLIGHT, [], listed.length > MOST_DRAWN ? [] : drawingsOf(own));
  const dimensionRow = ([index, ...others]) => constraintRow(index, ...(others.length ? [`and ${others.length} more like it`] : []));
  return withDetails(row, () => section("Its dimensions", listed, dimensionRow, MOST_DRAWN));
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
  if (colouring === "component" && componentOf.has(face)) showComponent(componentOf.get(face));
  else if (motion && (colouring === "rigid part" || !features.length)) select(null, motion.description, data.parts[part].entities, null, motion.moves);
  else select(null, describe(face).replaceAll("\n", " · "), [face], HIGHLIGHT);
}
