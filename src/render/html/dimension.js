// Draws dimensions over the picture: each one's line with arrowheads, its extension lines and its value.

const INK = "#0b2545";
const LABEL_HEIGHT = 22;

// `project` takes a point of the model to the canvas, which has `detail` pixels to one of the page's.
function drawDimensions(context, project, detail, drawings) {
  const flat = (point) => project(point).slice(0, 2).map((part) => part / detail);
  const stroke = (points, width) => {
    context.beginPath();
    points.forEach((point) => context.lineTo(...point));
    for (const [strokeStyle, lineWidth] of [["#ffffff90", width + 2], [INK, width]]) {
      Object.assign(context, { strokeStyle, lineWidth }).stroke();
    }
  };
  context.save();
  context.scale(detail, detail);
  Object.assign(context, { font: "600 13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  const canvas = [context.canvas.width / detail, context.canvas.height / detail], labels = [];
  const arrowheads = drawings.flatMap(({ ends }) => ends.map((end) => ({ at: flat(end), width: 12 })));
  for (const { label, ends, extensions } of drawings) {
    extensions.forEach((line) => stroke(line.map(flat), 0.8));
    const [start, end] = ends.map(flat), length = Math.hypot(end[0] - start[0], end[1] - start[1]);
    stroke([start, end], 1.6);
    for (const [tip, tail] of length > 2 ? [[start, end], [end, start]] : []) {
      // On a short line the arrowheads point in from outside.
      const heading = Math.atan2(tail[1] - tip[1], tail[0] - tip[0]) + (length < 30 ? Math.PI : 0);
      const barb = (turn) => [tip[0] + 10 * Math.cos(heading + turn), tip[1] + 10 * Math.sin(heading + turn)];
      stroke([barb(-0.3), tip, barb(0.3)], 1.6);
    }
    const width = context.measureText(label).width + 12, middle = along(start, along(end, start, -1), 0.5);
    const fitsOnLine = Math.abs(end[0] - start[0]) > width + 40 || Math.abs(end[1] - start[1]) > LABEL_HEIGHT + 40;
    const at = freePlace(middle, width, fitsOnLine, [...labels, ...arrowheads], canvas);
    stroke([middle, at], 0.8);
    labels.push({ label, width, at });
  }
  for (const { label, width, at: [x, y] } of labels) {
    context.fillStyle = INK;
    context.fillRect(x - width / 2, y - LABEL_HEIGHT / 2, width, LABEL_HEIGHT);
    context.fillStyle = "#fff";
    context.fillText(label, x, y + 1);
  }
  context.restore();
}

// The first place for a label that covers none of the `others`: on its line, or ever farther above and below it.
function freePlace([x, y], width, fitsOnLine, others, canvas) {
  const isInView = x > 0 && x < canvas[0], pitch = LABEL_HEIGHT + 6;
  const inside = (left) => (isInView ? Math.max(width / 2, Math.min(canvas[0] - width / 2, left)) : left);
  for (let tried = fitsOnLine ? 0 : 1; ; tried++) {
    const rows = Math.ceil(tried / 2) * (tried % 2 ? -1 : 1);
    const at = [inside(x + (tried ? (Math.sign(x - canvas[0] / 2) * width) / 2 : 0)), y + 1.3 * rows * pitch];
    const covers = (other) => Math.abs(other.at[0] - at[0]) < (other.width + width) / 2 + 4 && Math.abs(other.at[1] - at[1]) < LABEL_HEIGHT + 2;
    if (!others.some(covers)) return at;
  }
}
