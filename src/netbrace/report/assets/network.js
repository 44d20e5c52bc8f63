// The network and its failures: who is cut off, and which disjoint paths are left.

class Network {
  constructor(data) {
    this.data = data;
    this.links = data.links.map(([u, v, fresh, existing, cost]) => ({ u, v, fresh, existing, cost, failed: 0 }));
    this.around = data.names.map(() => []);
    for (const link of this.links) for (const end of [link.u, link.v]) this.around[end].push(link);
    this.failedSites = new Set();
    this.degree = this.around.map((links) => links.reduce((sum, link) => sum + this.alive(link), 0));
    this.served = this.largestPiece();
  }

  alive(link) {
    return this.failedSites.has(link.u) || this.failedSites.has(link.v) ? 0 : link.fresh + link.existing - link.failed;
  }

  largestPiece() {
    const seen = new Set(this.failedSites);
    let largest = [];
    this.around.forEach((_, start) => {
      if (seen.has(start)) return;
      const piece = [start];
      seen.add(start);
      for (const site of piece) {
        for (const link of this.around[site]) {
          const other = link.u + link.v - site;
          if (this.alive(link) && !seen.has(other)) piece.push(other), seen.add(other);
        }
      }
      if (piece.length > largest.length) largest = piece;
    });
    return new Set(largest);
  }

  cutOff() {
    const left = this.largestPiece();
    return [...this.served].filter((site) => !left.has(site) && !this.failedSites.has(site));
  }

  // A maximum flow in which site v is entered at 2v and left at 2v + 1, as lists of links.
  disjointPaths(source, target, most) {
    const out = Array.from({ length: 2 * this.around.length }, () => []);
    const join = (from, to, room, link) => {
      const arc = { to, room, flow: 0, link };
      arc.back = { to: from, room: 0, flow: 0, back: arc };
      out[from].push(arc), out[to].push(arc.back);
    };
    this.around.forEach((_, site) => join(2 * site, 2 * site + 1, this.data.bySites ? 1 : Infinity));
    for (const link of this.links) {
      join(2 * link.u + 1, 2 * link.v, this.alive(link), link);
      join(2 * link.v + 1, 2 * link.u, this.alive(link), link);
    }
    const route = (usable) => {
      const via = new Map([[2 * source + 1, null]]), arcs = [];
      for (const node of via.keys()) for (const arc of out[node]) if (usable(arc) && !via.has(arc.to)) via.set(arc.to, arc);
      for (let arc = via.get(2 * target); arc; arc = via.get(arc.back.to)) arcs.push(arc);
      return arcs;
    };
    for (let found = 0, arcs; found < most && (arcs = route((arc) => arc.flow < arc.room)).length; found++) {
      for (const arc of arcs) arc.flow++, arc.back.flow--;
    }
    // Two paths that cross one link in opposite directions can swap their tails instead.
    for (const link of this.links) {
      const both = [link.u, link.v].map((end) => out[2 * end + 1].find((arc) => arc.link === link));
      const shared = Math.min(both[0].flow, both[1].flow);
      for (const arc of both) arc.flow -= shared;
    }
    const paths = [];
    for (let arcs; (arcs = route((arc) => arc.flow > 0)).length; ) {
      for (const arc of arcs) arc.flow--;
      paths.push(arcs.map((arc) => arc.link).filter(Boolean));
    }
    return paths;
  }
}
