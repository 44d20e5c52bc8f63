// Draws the network on a canvas, and turns pointers and keys into panning, zooming and picks.

const PATH_COLOURS = ["#0072b2", "#009e73", "#cc79a7", "#e6b800", "#56b4e9"];

class MapView {
  constructor(canvas, network, onPick) {
    Object.assign(this, { canvas, network, onPick, data: network.data, lost: [], picked: [], paths: [] });
    this.land = new Path2D();
    for (const ring of this.data.land) {
      for (let i = 0; i < ring.length; i += 2) this.land[i ? "lineTo" : "moveTo"](ring[i], ring[i + 1]);
    }
    const { level } = this.data;
    this.byRank = level.map((_, site) => site).sort((a, b) => level[b] - level[a] || network.degree[b] - network.degree[a]);
    this.isUpgrade = network.links.some((link) => link.existing);
    this.listen();
    new ResizeObserver(() => this.fit()).observe(canvas);
  }

  fit() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    this.scale = this.firstScale = Math.min(width / this.data.size[0], (height - 80) / this.data.size[1]);
    this.x = width / 2;
    this.y = height / 2 - 10;
    this.redraw();
  }

  move(dx, dy, factor = 1, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    factor = Math.max(factor, this.firstScale / 2 / this.scale);
    this.x = x + (this.x + dx - x) * factor;
    this.y = y + (this.y + dy - y) * factor;
    this.scale *= factor;
    this.redraw();
  }

  listen() {
    const down = new Map(), on = (name, handler) => this.canvas.addEventListener(name, handler, { passive: false });
    let dragged = 0;
    on("pointerdown", (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      dragged = down.size ? Infinity : 0;
      down.set(event.pointerId, [event.offsetX, event.offsetY]);
    });
    on("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
      if (!down.has(pointerId)) return;
      const [oldX, oldY] = down.get(pointerId), other = [...down].find(([id]) => id !== pointerId)?.[1];
      down.set(pointerId, [x, y]);
      dragged += Math.hypot(x - oldX, y - oldY);
      if (!other) return this.move(x - oldX, y - oldY);
      this.move(0, 0, Math.hypot(x - other[0], y - other[1]) / (Math.hypot(oldX - other[0], oldY - other[1]) || 1), ...other);
    });
    on("pointercancel", (event) => down.delete(event.pointerId));
    on("pointerup", (event) => down.delete(event.pointerId) && dragged < 5 && this.pick(event.offsetX, event.offsetY));
    on("wheel", (event) => (event.preventDefault(), this.move(0, 0, Math.exp(-event.deltaY / 400), event.offsetX, event.offsetY)));
    on("keydown", (event) => {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60], "+": [0, 0, 1.5], "=": [0, 0, 1.5], "-": [0, 0, 1 / 1.5] }[event.key];
      if (step) event.preventDefault(), this.move(...step);
    });
  }

  screen(list, index) {
    return [list[2 * index] * this.scale + this.x, list[2 * index + 1] * this.scale + this.y];
  }

  pick(x, y) {
    let best = 12, found;
    this.data.names.forEach((_, site) => {
      const [px, py] = this.screen(this.data.points, site), distance = Math.hypot(px - x, py - y);
      if (distance < best) (best = distance), (found = { site });
    });
    best -= found ? 6 : 0; // near a site, a link must be clearly nearer
    this.data.segmentLink.forEach((index, segment) => {
      const [ax, ay] = this.screen(this.data.segments, 2 * segment), [bx, by] = this.screen(this.data.segments, 2 * segment + 1);
      const along = Math.max(0, Math.min(1, ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1)));
      const distance = Math.hypot(ax + along * (bx - ax) - x, ay + along * (by - ay) - y);
      if (distance < best) (best = distance), (found = { link: this.network.links[index] });
    });
    if (found) this.onPick(found);
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      const pen = this.canvas.getContext("2d"), ratio = devicePixelRatio;
      this.view = [this.canvas.clientWidth, this.canvas.clientHeight]; // slow to read for each link
      pen.setTransform(ratio, 0, 0, ratio, 0, 0);
      pen.fillStyle = this.data.land.length ? "#dfeaf2" : "#fbfbf9";
      pen.fillRect(0, 0, this.canvas.width, this.canvas.height);
      pen.save();
      pen.transform(this.scale, 0, 0, this.scale, this.x, this.y);
      Object.assign(pen, { fillStyle: "#f7f5ef", strokeStyle: "#c3c1b8", lineWidth: 0.6 / this.scale });
      pen.fill(this.land), pen.stroke(this.land);
      pen.restore();
      const weight = Math.min(2.2, 0.4 + (16 * this.scale) / this.firstScale / Math.sqrt(this.data.names.length));
      this.drawLinks(pen, weight), this.drawSites(pen, weight), this.drawNames(pen);
    });
  }

  drawLinks(pen, weight) {
    const [old, fresh, failed] = [0, 0, 0].map(() => new Path2D());
    const routes = this.paths.map((links) => ({ links: new Set(links), line: new Path2D() }));
    this.data.segmentLink.forEach((index, segment) => {
      const link = this.network.links[index], total = link.fresh + link.existing, shown = Math.min(total, 6);
      const [ax, ay] = this.screen(this.data.segments, 2 * segment), [bx, by] = this.screen(this.data.segments, 2 * segment + 1);
      if (Math.max(ax, bx) < 0 || Math.max(ay, by) < 0 || Math.min(ax, bx) > this.view[0] || Math.min(ay, by) > this.view[1]) return;
      const spread = (2.2 * weight) / (Math.hypot(bx - ax, by - ay) || 1);
      const trace = (line, offset) => {
        const dx = (ay - by) * spread * offset, dy = (bx - ax) * spread * offset;
        line.moveTo(ax + dx, ay + dy), line.lineTo(bx + dx, by + dy);
      };
      for (let copy = 0; copy < shown; copy++) {
        const line = copy < total - this.network.alive(link) ? failed : copy < link.fresh ? fresh : old;
        trace(line, copy - (shown - 1) / 2);
      }
      routes.filter((route) => route.links.has(link)).forEach((route, i, all) => trace(route.line, 2 * i - all.length + 1));
    });
    const stroke = (line, strokeStyle, lineWidth, dash = []) => {
      Object.assign(pen, { strokeStyle, lineWidth }).setLineDash(dash);
      pen.stroke(line);
    };
    stroke(failed, "#000", weight, [3, 4]), stroke(old, "#56708a", 0.6 * weight), stroke(fresh, "#d55e00", this.isUpgrade ? 2.6 : 1.1 * weight);
    routes.forEach((route, i) => stroke(route.line, PATH_COLOURS[i % PATH_COLOURS.length], 2 * weight + 2, [[], [12, 4], [4, 3]][i % 3]));
    pen.setLineDash([]);
  }

  drawSites(pen, weight) {
    const { level, ports, points } = this.data;
    const ring = (site, radius, strokeStyle) => {
      Object.assign(pen, { strokeStyle, lineWidth: 2.5 }).beginPath();
      pen.arc(...this.screen(points, site), radius, 0, 7), pen.stroke();
    };
    let colour;
    level.forEach((own, site) => {
      const [x, y] = this.screen(points, site), radius = weight * (0.9 + 0.3 * Math.min(own, 5));
      if (x < -radius || y < -radius || x > this.view[0] + radius || y > this.view[1] + radius) return;
      const wanted = own ? "#12263a" : "#8795a3";
      if (colour !== wanted) pen.fillStyle = colour = wanted;
      if (this.network.degree[site] === ports[site] || radius < 1.3) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
      pen.beginPath(), pen.arc(x, y, radius, 0, 7), pen.fill();
    });
    for (const site of this.lost) ring(site, 3 * weight + 3, "#9c2f75");
    for (const site of this.picked) ring(site, 11, "#0072b2");
    Object.assign(pen, { font: "bold 26px sans-serif", textAlign: "center", textBaseline: "middle", fillStyle: "#000" });
    for (const site of this.network.failedSites) pen.fillText("✕", ...this.screen(points, site));
  }

  drawNames(pen) {
    const boxes = [], gap = this.data.names.length > 150 ? 26 : 1;
    Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "left", fillStyle: "#12263a", strokeStyle: "#ffffffd0", lineWidth: 3, lineJoin: "round" });
    for (const site of this.byRank) {
      const [x, y] = this.screen(this.data.points, site), name = this.data.names[site].slice(0, 30), width = 6.5 * name.length;
      if (x < 0 || y < 0 || x > this.view[0] || y > this.view[1]) continue;
      if (boxes.some(([left, top, right]) => x < right + gap && x + width > left - gap && Math.abs(y - top) < 13 + gap)) continue;
      boxes.push([x, y, x + width]);
      pen.strokeText(name, x + 7, y - 7), pen.fillText(name, x + 7, y - 7);
    }
  }
}
