// A small z-buffer renderer. It needs no WebGL, which many locked-down and remote desktops lack, and its
// buffer of face numbers gives picking and outlines for nothing.

class Layer {
  constructor(width, height) {
    Object.assign(this, { width, height });
    this.depth = new Float32Array(width * height);
    this.face = new Int32Array(width * height);
    this.light = new Float32Array(width * height);
  }

  // `screen` has x, y, depth and light for each point.
  draw(mesh, screen, isShown) {
    this.depth.fill(-Infinity);
    this.face.fill(-1);
    mesh.faceEnds.forEach((end, face) => {
      if (!isShown(face)) return;
      for (let corner = 3 * (mesh.faceEnds[face - 1] ?? 0); corner < 3 * end; corner += 3) {
        this.triangle(screen, 4 * mesh.corners[corner], 4 * mesh.corners[corner + 1], 4 * mesh.corners[corner + 2], face);
      }
    });
  }

  triangle(screen, a, b, c, face) {
    let swap;
    if (screen[a + 1] > screen[b + 1]) (swap = a), (a = b), (b = swap);
    if (screen[b + 1] > screen[c + 1]) (swap = b), (b = c), (c = swap);
    if (screen[a + 1] > screen[b + 1]) (swap = a), (a = b), (b = swap);
    const x = screen[a], y = screen[a + 1];
    const bx = screen[b] - x, by = screen[b + 1] - y, cx = screen[c] - x, cy = screen[c + 1] - y;
    const area = bx * cy - cx * by;
    const top = Math.max(0, Math.ceil(y)), bottom = Math.min(this.height, Math.ceil(y + cy));
    if (area === 0 || top >= bottom) return;
    const bDepth = screen[b + 2] - screen[a + 2], cDepth = screen[c + 2] - screen[a + 2];
    const bLight = screen[b + 3] - screen[a + 3], cLight = screen[c + 3] - screen[a + 3];
    const depthByX = (bDepth * cy - cDepth * by) / area, depthByY = (cDepth * bx - bDepth * cx) / area;
    const lightByX = (bLight * cy - cLight * by) / area, lightByY = (cLight * bx - bLight * cx) / area;
    const { depth, light, face: faces, width } = this;
    for (let row = top; row < bottom; row++) {
      const down = row - y, long = (cx * down) / cy;
      const short = down < by ? (bx * down) / by : bx + ((cx - bx) * (down - by)) / (cy - by);
      const left = Math.max(0, Math.ceil(x + Math.min(long, short))), right = Math.min(width, Math.ceil(x + Math.max(long, short)));
      let near = screen[a + 2] + depthByY * down + depthByX * (left - x);
      let lit = screen[a + 3] + lightByY * down + lightByX * (left - x);
      for (let pixel = row * width + left; pixel < row * width + right; pixel++, near += depthByX, lit += lightByX) {
        if (near > depth[pixel]) (depth[pixel] = near), (faces[pixel] = face), (light[pixel] = lit);
      }
    }
  }
}

// `ghost` holds the highlighted faces alone, which show through whatever hides them.
function compose(image, solid, ghost, colours) {
  const { data, width } = image;
  const { face: faces, light } = solid;
  data.fill(0);
  for (let pixel = 0; pixel < faces.length - width - 1; pixel++) {
    const face = faces[pixel], out = 4 * pixel;
    const isOutline = face !== faces[pixel + 1] || face !== faces[pixel + width];
    if (face < 0 && !isOutline) continue;
    const shade = isOutline ? 0.36 : light[pixel];
    const own = 3 * (face >= 0 ? face : Math.max(faces[pixel + 1], faces[pixel + width]));
    const hidden = ghost && ghost.face[pixel] !== face ? ghost.face[pixel] : -1;
    for (let channel = 0; channel < 3; channel++) {
      const colour = colours[own + channel] * shade;
      data[out + channel] = hidden < 0 ? colour : 0.58 * colour + 0.42 * colours[3 * hidden + channel] * ghost.light[pixel];
    }
    data[out + 3] = 255;
  }
}
