// An assembly's tree of components, its joints, and each part's own dimensioning.

const SHOWN_BRANCHES = 12;

const componentNamed = new Map(components.map((component) => [component.name, component]));
const jointsOf = new Map(components.map((component) => [component, []]));
data.joints.forEach((joint) => joint.components.forEach((name) => jointsOf.get(componentNamed.get(name)).push(joint)));
const partnersIn = (joint) => joint.components.map((name) => componentNamed.get(name));

// What goes along when a component moves against the rigid part that holds it: all that is joined to it on the far side.
// In a closed loop that would be everything, so there only its own rigid part moves.
function carriedBy(component, against) {
  const own = components.filter((other) => other === component || (other.rigid_part !== null && other.rigid_part === component.rigid_part));
  const reached = new Set(own);
  for (const member of reached) {
    for (const next of jointsOf.get(member).flatMap(partnersIn)) {
      if (next.rigid_part !== against) reached.add(next);
      else if (!own.includes(member)) return own;
    }
  }
  return [...reached].some((member) => member.rigid_part === 0) ? own : [...reached];
}

// Its moves, each with the faces that it carries. A spin in place carries nothing else.
function movesOf(component) {
  const keyOf = (move) => JSON.stringify(move);
  const fromMotion = (motion) => motion.moves.every((move, index) => keyOf(move) === keyOf(component.moves[index]));
  const motion = (motionsOf[component.rigid_part] ?? []).find(fromMotion);
  const carried = motion && new Set(carriedBy(component, motion.against).flatMap((member) => member.entities));
  return component.moves.map((move, index) => (index < motion?.moves.length ? { ...move, faces: carried } : move));
}

function showComponent(component) {
  select(null, component.description ?? component.name, component.entities, HIGHLIGHT, movesOf(component));
}

function jointRows(joint) {
  const kind = joint.kind === "other" ? `${joint.freedoms} freedom${joint.freedoms === 1 ? "" : "s"}` : joint.kind;
  const text = `${joint.components.join(" and ")}: ${kind}`, mates = joint.mates.map((id) => constraintOf.get(id));
  const row = item("joint", [line("span", text), line("small", joint.mates.join(", "))], text, entitiesOf(mates), HIGHLIGHT, [], drawingsOf(mates));
  return withDetails(row, () => section("Its mates", mates, (index) => constraintRow(index)));
}

function componentRows(component) {
  const { name, description, entities, colour } = component;
  const lines = [swatch(colour), line("b", name), line("small", description?.slice(name.length + 1) ?? "")];
  const row = item("component", lines, description ?? name, entities, HIGHLIGHT, () => movesOf(component));
  return withDetails(row, () => section("Its joints", jointsOf.get(component), jointRows));
}

// The entries at one depth of the tree: a component, or a subassembly with all that is in it.
function branches(members, depth) {
  const found = new Map();
  for (const member of members) {
    const key = member.path[depth] ?? member;
    if (!found.has(key)) found.set(key, []);
    found.get(key).push(member);
  }
  return [...found];
}

function treeOf(members, depth) {
  const branchRows = ([key, inside]) => {
    if (typeof key !== "string") return componentRows(key);
    const loose = inside.filter((member) => member.description).length;
    const counts = `${inside.length} component${inside.length === 1 ? "" : "s"}${loose ? `, ${loose} free to move` : ""}`;
    const node = element("details", "branch", element("summary", "", line("b", key), " ", line("small", counts)));
    node.ontoggle = () => {
      if (node.children.length === 1) node.append(treeOf(inside, depth + 1));
      if (node.open) select(null, key, inside.flatMap((member) => member.entities), null);
      else select(null, null, null);
    };
    return node;
  };
  return list(branches(members, depth), branchRows, SHOWN_BRANCHES);
}

function dimensioningRows({ part, components: names, complete, summary }) {
  const title = `${names.length > 1 ? `${names.length} × ` : ""}${part}`;
  const lines = [swatch(STATUS_COLOURS[complete ? "dimensioned" : "incomplete"]), line("b", title), line("small", complete ? "complete" : summary)];
  const row = item("dimensioning", lines, title, names.flatMap((name) => componentNamed.get(name).entities), HIGHLIGHT);
  return withDetails(row, () => section("Its features", features.filter((own) => own.part === part), featureRows, 12));
}

function assemblySections() {
  if (!components.length) return [];
  // Spins in place come last: every bolt and washer has one.
  const isSpin = (component) => component.description === `${component.name} turns about its axis`;
  const loose = components.filter((component) => component.description).sort((a, b) => isSpin(a) - isSpin(b));
  return [
    // A short, flat tree shows that by itself.
    section("What can move", components.length > SHOWN_BRANCHES || components.some(({ path }) => path.length) ? loose : [], componentRows, 3),
    element("section", "tree", line("h2", `Components (${components.length})`), treeOf(components, 0)),
    section("Joints", data.joints, jointRows, 4),
    section("Each part's own dimensions", data.dimensioning, dimensioningRows),
  ];
}
