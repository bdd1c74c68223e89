// Draws one dimension over the picture: its line with arrowheads, its extension lines and its value.

const INK = "#0b2545";

// `project` takes a point of the model to the canvas, which has `detail` pixels to one of the page's.
function drawDimension(context, project, detail, { label, ends, extensions }) {
  const flat = (point) => project(point).slice(0, 2).map((part) => part / detail);
  const stroke = (points, width, dashes = []) => {
    context.beginPath();
    points.forEach((point) => context.lineTo(...point));
    for (const [strokeStyle, lineWidth, pattern] of [["#ffffffb0", width + 2.5, []], [INK, width, dashes]]) {
      Object.assign(context, { strokeStyle, lineWidth }).setLineDash(pattern);
      context.stroke();
    }
  };
  context.save();
  context.scale(detail, detail);
  extensions.forEach((line) => stroke(line.map(flat), 1, [5, 4]));

  const [start, end] = ends.map(flat), length = Math.hypot(end[0] - start[0], end[1] - start[1]);
  stroke([start, end], 1.8);
  for (const [tip, tail] of length > 2 ? [[start, end], [end, start]] : []) {
    // On a short line the arrowheads point in from outside.
    const heading = Math.atan2(tail[1] - tip[1], tail[0] - tip[0]) + (length < 30 ? Math.PI : 0);
    const barb = (turn) => [tip[0] + 11 * Math.cos(heading + turn), tip[1] + 11 * Math.sin(heading + turn)];
    stroke([barb(-0.35), tip, barb(0.35)], 1.8);
  }

  Object.assign(context, { font: "600 14px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  const width = context.measureText(label).width + 14, middle = along(start, along(end, start, -1), 0.5);
  const [x, y] = length < width + 40 ? along(middle, [1, -1], 40) : middle;
  stroke([middle, [x, y]], 1);
  context.fillStyle = INK;
  context.fillRect(x - width / 2, y - 12, width, 24);
  context.fillStyle = "#fff";
  context.fillText(label, x, y + 1);
  context.restore();
}
