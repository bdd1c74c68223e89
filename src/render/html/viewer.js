// The 3D view: camera, highlighting, and the playing of motions.

const FADED = [232, 236, 240];
const SECONDS_A_MOVE = 1.8;

function turned(vector, axis, angle) {
  const level = along(vector, axis, -dot(axis, vector));
  return along(along(vector, level, Math.cos(angle) - 1), cross(axis, vector), Math.sin(angle));
}

class Viewer {
  // `describe` gives the tooltip for a face, and `pick` hears of a click on one, or on nothing (-1).
  constructor(canvas, mesh, colourOf, { describe, pick }) {
    Object.assign(this, { canvas, mesh, colourOf, describe, pick, marked: null, playing: null, drawings: [], hovered: -1 });
    this.screen = new Float32Array((mesh.points.length / 3) * 4);
    this.layers = new Map();
    this.home = this.bestView();
    this.listen();
    this.reset();
    this.render(1);
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  // Of the eight corner views, the one that shows most faces; the usual one unless another is clearly better,
  // and one from below only if it shows twice as many.
  bestView() {
    const layer = new Layer(200, 200);
    const views = [0.55, -0.55].flatMap((pitch) => [-0.6, 0.6, 2.54, 3.74].map((yaw) => ({ yaw, pitch, zoom: 0.9, pan: [0, 0] })));
    const scores = views.map((view, index) => {
      Object.assign(this, view);
      this.transform(this.camera(layer.width, layer.height), (point) => point);
      layer.draw(this.mesh, this.screen, () => true);
      return new Set(layer.face).size * (index === 0 ? 2.6 : index < 4 ? 2 : 1);
    });
    return views[scores.indexOf(Math.max(...scores))];
  }

  reset() {
    Object.assign(this, this.home);
    this.redraw();
  }

  // Fades all but `faces`, which take `colour` if there is one; `moves` are then played in turn, on them or
  // on a move's own set of `faces`; and `drawings` are dimensions to draw.
  show(faces, colour = null, moves = [], drawings = []) {
    this.drawings = drawings;
    this.marked = faces && { faces: new Set(faces), colour };
    this.playing = moves.length ? { moves, start: performance.now(), ...this.boundsOfMarked() } : null;
    this.render(1);
    this.redraw();
  }

  boundsOfMarked() {
    return boundsOf(this.mesh.points.filter((_, index) => this.marked.faces.has(this.mesh.faceOfPoint[Math.floor(index / 3)])));
  }

  // Coarse while anything moves, then fine.
  redraw() {
    clearTimeout(this.refining);
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.render(1);
      if (this.playing) this.redraw();
      else this.refining = setTimeout(() => this.render(2), 140);
    });
  }

  camera(width, height) {
    const right = [Math.cos(this.yaw), -Math.sin(this.yaw), 0];
    const toward = [-Math.sin(this.yaw) * Math.cos(this.pitch), -Math.cos(this.yaw) * Math.cos(this.pitch), Math.sin(this.pitch)];
    const up = cross(toward, right), span = Math.min(width, height);
    const scale = (0.5 * span * this.zoom) / this.mesh.radius;
    const [x, y] = [width / 2 + this.pan[0] * span, height / 2 + this.pan[1] * span];
    const project = (point) => {
      const offset = along(point, this.mesh.centre, -1);
      return [x + scale * dot(right, offset), y - scale * dot(up, offset), scale * dot(toward, offset)];
    };
    return { project, toward, lamp: unit(along(along(toward, up, 0.9), right, -0.45)) };
  }

  // The move that is playing, and where it has taken a point by now.
  pose() {
    if (!this.playing) return { place: (point) => point };
    const { moves, start, centre, radius } = this.playing;
    const time = (performance.now() - start) / 1000 / SECONDS_A_MOVE;
    const move = moves[Math.floor(time) % moves.length], swing = Math.sin(2 * Math.PI * time);
    const travel = 0.09 * this.mesh.radius, offset = (point) => along(point, move.point, -1);
    const lever = radius + Math.hypot(...cross(move.direction, offset(centre))) + Math.abs(move.pitch);
    const angle = swing * Math.min(0.4, (1.5 * travel) / lever);
    const place = {
      slide: (point) => along(point, move.direction, swing * travel),
      turn: (point) => along(along(move.point, turned(offset(point), move.direction, angle), 1), move.direction, angle * move.pitch),
      resize: (point) => along(point, along(point, centre, -1), 0.2 * swing),
    }[move.kind];
    return { move, place };
  }

  // Both the camera and a move are affine, so each is sampled once into a matrix.
  transform({ project, toward, lamp }, place, moving = null) {
    const { points, normals, faceOfPoint, centre, radius } = this.mesh;
    const matrixOf = (map) => {
      const origin = map(centre);
      const steps = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map((axis) => along(map(along(centre, axis, radius)), origin, -1));
      return Float64Array.from([0, 1, 2].flatMap((row) => [...steps.map((step) => step[row] / radius), origin[row]]));
    };
    const still = matrixOf(project), moved = matrixOf((point) => project(place(point)));
    for (let point = 0; point < faceOfPoint.length; point++) {
      const matrix = moving?.has(faceOfPoint[point]) ? moved : still;
      const x = points[3 * point] - centre[0], y = points[3 * point + 1] - centre[1], z = points[3 * point + 2] - centre[2];
      for (let row = 0; row < 3; row++) {
        this.screen[4 * point + row] = matrix[4 * row] * x + matrix[4 * row + 1] * y + matrix[4 * row + 2] * z + matrix[4 * row + 3];
      }
      const facing = (to) => normals[3 * point] * to[0] + normals[3 * point + 1] * to[1] + normals[3 * point + 2] * to[2];
      this.screen[4 * point + 3] = 0.56 + 0.16 * Math.abs(facing(toward)) + 0.32 * Math.abs(facing(lamp));
    }
  }

  render(detail) {
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight].map((side) => Math.max(2, side * detail));
    if (this.layers.get(detail)?.image.width !== width || this.layers.get(detail)?.image.height !== height) {
      this.layers.set(detail, { solid: new Layer(width, height), ghost: new Layer(width, height), image: new ImageData(width, height) });
    }
    const camera = this.camera(width, height), { move, place } = this.pose();
    this.drawn = { ...this.layers.get(detail), detail, camera, move };
    this.transform(camera, place, move && (move.faces ?? this.marked.faces));
    this.drawn.solid.draw(this.mesh, this.screen, () => true);
    if (this.marked) this.drawn.ghost.draw(this.mesh, this.screen, (face) => this.marked.faces.has(face));
    Object.assign(this.canvas, { width, height });
    this.paint();
  }

  paint() {
    const { solid, ghost, image, camera, move, detail } = this.drawn;
    const colours = new Float32Array(3 * this.mesh.faceEnds.length);
    this.mesh.faceEnds.forEach((_, face) => {
      const own = !this.marked ? this.colourOf(face) : this.marked.faces.has(face) ? (this.marked.colour ?? this.colourOf(face)) : FADED;
      colours.set(face === this.hovered ? own.map((channel) => 0.72 * channel) : own, 3 * face);
    });
    compose(image, solid, this.marked && ghost, colours);
    const context = this.canvas.getContext("2d");
    context.putImageData(image, 0, 0);
    drawDimensions(context, camera.project, detail, this.drawings);
    if (!move || move.kind === "resize") return;
    const { centre, radius } = this.playing;
    const foot = move.kind === "slide" ? centre : along(move.point, move.direction, dot(move.direction, along(centre, move.point, -1)));
    context.setLineDash(move.kind === "turn" ? [14, 4, 3, 4] : []);
    Object.assign(context, { strokeStyle: "#1d2733", lineWidth: 1.5 });
    context.beginPath();
    for (const end of [-1, 1]) context.lineTo(...camera.project(along(foot, move.direction, end * (radius + 0.15 * this.mesh.radius))).slice(0, 2));
    context.stroke();
  }

  faceAt(event) {
    const { solid, detail } = this.drawn, box = this.canvas.getBoundingClientRect();
    return solid.face[Math.floor((event.clientY - box.top) * detail) * solid.width + Math.floor((event.clientX - box.left) * detail)] ?? -1;
  }

  hover(face, event) {
    const tip = document.getElementById("tip");
    tip.hidden = face < 0;
    if (face >= 0) {
      tip.textContent = this.describe(face);
      tip.style.left = `${Math.min(event.clientX + 16, this.canvas.clientWidth - 200)}px`;
      tip.style.top = `${Math.min(event.clientY + 16, this.canvas.clientHeight - 90)}px`;
    }
    if (face !== this.hovered) {
      this.hovered = face;
      this.paint();
    }
  }

  drag(right, down, isPan) {
    const span = Math.min(this.canvas.clientWidth, this.canvas.clientHeight);
    if (isPan) this.pan = [this.pan[0] + right / span, this.pan[1] + down / span];
    else Object.assign(this, { yaw: this.yaw + right / 160, pitch: this.pitch + down / 160 });
    this.redraw();
  }

  // What is at `offset` from the middle stays where it is.
  magnify(factor, offset = [0, 0]) {
    const zoom = Math.min(400, Math.max(0.2, this.zoom * factor));
    this.pan = this.pan.map((part, axis) => offset[axis] + ((part - offset[axis]) * zoom) / this.zoom);
    this.zoom = zoom;
    this.redraw();
  }

  listen() {
    const { canvas } = this;
    let last = null, dragged = 0;
    canvas.onpointerdown = (event) => {
      [last, dragged] = [event, 0];
      if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!last) return this.hover(this.faceAt(event), event);
      const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
      dragged += Math.hypot(right, down);
      this.hover(-1);
      this.drag(right, down, event.shiftKey || event.buttons > 1);
      last = event;
    };
    canvas.onpointerup = (event) => {
      if (last && dragged < 4) this.pick(this.faceAt(event));
      last = null;
    };
    canvas.onpointercancel = () => (last = null);
    canvas.onpointerleave = () => this.hover(-1);
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onkeydown = ({ key, shiftKey }) => {
      const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[key];
      if (step) this.drag(...step, shiftKey);
      if (key === "+" || key === "-") this.magnify(key === "+" ? 1.2 : 1 / 1.2);
    };
    const onWheel = (event) => {
      const span = Math.min(canvas.clientWidth, canvas.clientHeight);
      const offset = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2].map((part) => part / span);
      event.preventDefault();
      this.magnify(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), offset);
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
  }
}
