// Triangles for each entity: the solid's own, or a simple glyph for a model file.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const along = (point, direction, step) => point.map((part, axis) => part + direction[axis] * step);
const unit = (vector) => vector.map((part) => part / (Math.hypot(...vector) || 1));

function boundsOf(points) {
  const low = [Infinity, Infinity, Infinity];
  const high = low.map((part) => -part);
  for (let index = 0; index < points.length; index++) {
    low[index % 3] = Math.min(low[index % 3], points[index]);
    high[index % 3] = Math.max(high[index % 3], points[index]);
  }
  if (!points.length) return { centre: [0, 0, 0], radius: 1 };
  const diagonal = along(high, low, -1);
  return { centre: along(low, diagonal, 0.5), radius: Math.hypot(...diagonal) / 2 || 1 };
}

function unpackMesh({ points, corners, faceEnds }) {
  const bytes = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0)).buffer;
  return { points: new Float32Array(bytes(points)), corners: new Uint32Array(bytes(corners)), faceEnds };
}

// An entity's outline as [radius, height] pairs, to be spun about its direction.
function glyphProfile(entity, size) {
  const ring = (radius, tube, turn) =>
    Array.from({ length: 11 }, (_, step) => [radius + tube * Math.sin((step * turn) / 10), tube * Math.cos((step * turn) / 10)]);
  const thin = size / 25;
  const slope = ((entity.half_angle ?? 0) * Math.PI) / 180;
  const tube = (radius) => [[radius, -size], [radius, size]];
  switch (entity.type) {
    case "plane": return [[0, 0], [size, 0]];
    case "line": case "cylinder": return tube(entity.radius || thin);
    case "point": case "sphere": return ring(0, entity.radius || 3 * thin, Math.PI);
    case "cone": return [[0, 0], [size * Math.sin(slope), size * Math.cos(slope)]];
    case "torus": case "circle": return ring(entity.radius, entity.minor_radius || thin, 2 * Math.PI);
    case "revolution": return [[size / 2, -size / 2], [size / 5, 0], [size / 3, size / 2]];
    case "extrusion": return tube(size / 4);
    default: return [[0, -size / 3], [size / 3, 0], [0, size / 3]];
  }
}

function glyphMesh(entities, size = null) {
  const { centre, radius } = boundsOf(entities.flatMap((entity) => entity.point));
  size ??= radius / Math.max(1.6, entities.length ** 0.45 / 1.6);
  const points = [], corners = [], faceEnds = [];
  for (const entity of entities) {
    const axis = entity.direction ?? [0, 0, 1];
    const first = unit(cross(axis, Math.abs(axis[2]) < 0.7 ? [0, 0, 1] : [1, 0, 0]));
    const second = cross(axis, first);
    // A plane's point is anywhere on it. In a small model, the foot of the centre shows the shape better.
    const isCentred = entity.type === "plane" && entities.length <= 12;
    const origin = isCentred ? along(centre, axis, dot(axis, along(entity.point, centre, -1))) : entity.point;
    const sides = ["plane", "extrusion", "freeform"].includes(entity.type) ? 4 : entities.length > 2000 ? 8 : 28;
    glyphProfile(entity, size).forEach(([reach, height], row) => {
      const start = points.length / 3;
      for (let side = 0; side < sides; side++) {
        const angle = (2 * Math.PI * (side + 0.5)) / sides, next = (side + 1) % sides;
        points.push(...along(along(along(origin, axis, height), first, reach * Math.cos(angle)), second, reach * Math.sin(angle)));
        if (row > 0) corners.push(start + side, start + next, start - sides + side, start + next, start - sides + next, start - sides + side);
      }
    });
    faceEnds.push(corners.length / 3);
  }
  return { points: Float32Array.from(points), corners: Uint32Array.from(corners), faceEnds };
}

// Construction geometry follows the faces. Only that which takes part gets a glyph.
function withConstruction(solid, entities, takesPart) {
  const first = solid.faceEnds.length, shown = entities.filter((_, index) => index >= first && takesPart(index));
  const glyphs = glyphMesh(shown, boundsOf(solid.points).radius / 6);
  const joined = (own, more) => {
    const whole = new own.constructor(own.length + more.length);
    whole.set(own);
    whole.set(more, own.length);
    return whole;
  };
  const faceEnds = [...solid.faceEnds];
  for (let index = first, drawn = 0; index < entities.length; index++) {
    faceEnds.push(takesPart(index) ? solid.corners.length / 3 + glyphs.faceEnds[drawn++] : faceEnds[index - 1]);
  }
  const corners = joined(solid.corners, glyphs.corners.map((corner) => corner + solid.points.length / 3));
  return { points: joined(solid.points, glyphs.points), corners, faceEnds };
}

// No point is shared between faces, so each has one face and one normal.
function withNormals(mesh) {
  const { points, corners, faceEnds } = mesh;
  const normals = new Float32Array(points.length), faceOfPoint = new Uint32Array(points.length / 3);
  const at = (corner) => Array.from(points.subarray(3 * corners[corner], 3 * corners[corner] + 3));
  for (let triangle = 0, face = 0; triangle < corners.length / 3; triangle++) {
    while (triangle >= faceEnds[face]) face++;
    const origin = at(3 * triangle);
    const normal = cross(along(at(3 * triangle + 1), origin, -1), along(at(3 * triangle + 2), origin, -1));
    for (const point of corners.subarray(3 * triangle, 3 * triangle + 3)) {
      faceOfPoint[point] = face;
      normal.forEach((part, axis) => (normals[3 * point + axis] += part));
    }
  }
  for (let start = 0; start < normals.length; start += 3) normals.set(unit(normals.subarray(start, start + 3)), start);
  return { ...mesh, normals, faceOfPoint, ...boundsOf(points) };
}
