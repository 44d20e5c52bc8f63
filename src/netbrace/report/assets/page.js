// Connects the map, the tables and the status line. Names are only ever set as text.

const MOST_ROWS = 150, MOST_PATHS = 20;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const network = new Network(data);
const showsPaths = () => document.querySelector("[value=paths]").checked;
const map = new MapView(byId("map"), network, ({ site, link }) => (link ? failLink(link) : showsPaths() ? pickSite(site) : failSite(site)));
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const searchable = data.names.map(folded);

function failLink(link) {
  link.failed = (link.failed + 1) % (link.fresh + link.existing + 1); // parallel links fail one by one
  update();
}

function failSite(site) {
  if (!network.failedSites.delete(site)) network.failedSites.add(site);
  update();
}

function pickSite(site) {
  map.picked = map.picked.length === 1 && map.picked[0] !== site ? [map.picked[0], site] : [site];
  update();
}

function update() {
  const links = network.links.reduce((sum, link) => sum + link.failed, 0), sites = network.failedSites.size, lines = [];
  map.lost = network.cutOff();
  map.paths = map.picked.length === 2 ? network.disjointPaths(...map.picked, MOST_PATHS) : [];
  if (links || sites) {
    const failed = [links && counted(links, "link"), sites && counted(sites, "site")].filter(Boolean).join(" and ");
    const names = map.lost.slice(0, 8).map((site) => data.names[site]).join(", ") + (map.lost.length > 8 ? ", …" : "");
    lines.push(`${failed} failed: ${map.lost.length ? `${counted(map.lost.length, "site")} cut off (${names})` : "nobody is cut off"}.`);
  }
  const [from, to] = map.picked.map((site) => data.names[site]);
  if (to !== undefined) lines.push(`${from} to ${to}: ${map.paths.length === MOST_PATHS ? "at least " : ""}${counted(map.paths.length, "disjoint path")}.`);
  else if (from !== undefined) lines.push(`From ${from}: pick a second site.`);
  byId("status").textContent = lines.join(" ") || (showsPaths() ? "Pick two sites." : "Click links or sites to fail them.");
  for (const each of document.querySelectorAll("td button")) each.refresh();
  map.redraw();
}

function button(text, subject, action, isPressed) {
  const element = Object.assign(document.createElement("button"), { textContent: text, onclick: action });
  element.setAttribute("aria-label", `${text} ${subject}`);
  element.refresh = () => element.setAttribute("aria-pressed", Boolean(isPressed()));
  element.refresh();
  return element;
}

function fill(id, noun, found, cells) {
  const table = byId(id);
  table.caption.textContent = counted(found.length, noun) + (found.length > MOST_ROWS ? `; the first ${MOST_ROWS} are shown` : "");
  table.tBodies[0].replaceChildren();
  for (const entry of found.slice(0, MOST_ROWS)) {
    const row = table.tBodies[0].insertRow();
    for (const content of cells(entry)) row.insertCell().append(...[content].flat());
  }
}

function search() {
  const query = folded(byId("search").value.trim()), matches = (site) => searchable[site].includes(query);
  fill("links", "linked pair", network.links.filter((link) => matches(link.u) || matches(link.v)), (link) => {
    const name = `${data.names[link.u]} – ${data.names[link.v]}`;
    return [name, link.fresh, link.existing, link.cost, button("Fail", name, () => failLink(link), () => link.failed)];
  });
  fill("sites", "site", data.names.map((_, site) => site).filter(matches), (site) => {
    const name = data.names[site], ports = network.degree[site] + (data.ports[site] === null ? "" : ` of ${data.ports[site]}`);
    const fail = button("Fail", name, () => failSite(site), () => network.failedSites.has(site));
    return [name, data.level[site], ports, [fail, " ", button("Paths", name, () => pickSite(site), () => map.picked.includes(site))]];
  });
}

byId("search").oninput = search;
byId("zoom-in").onclick = () => map.move(0, 0, 1.5);
byId("zoom-out").onclick = () => map.move(0, 0, 1 / 1.5);
for (const mode of document.getElementsByName("mode")) mode.onchange = update;
byId("reset").onclick = () => {
  for (const link of network.links) link.failed = 0;
  network.failedSites.clear();
  map.picked = [];
  map.fit(), update();
};
search(), update();
