"use strict";
// Text from users goes into text nodes only: nothing here parses markup.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const tips = data.places.filter((place) => !place.children.length);
const metadata = data.metadata.map((facts) => new Map(facts));
const triangle = new DataView(Uint8Array.from(atob(data.triangle), (c) => c.charCodeAt(0)).buffer);
const leaves = [];
const relativeRows = [];

// Colours that stay apart with the common kinds of colour blindness.
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933", "#882255", "#44aa99"];
const OTHER = "#9aa5ae";
const RAMP = [[8, 29, 88], [34, 94, 168], [65, 182, 196], [199, 233, 180], [255, 255, 217]];
const UNRELATED = [226, 229, 232];

function distance(i, j) {
  const [row, column] = i > j ? [i, j] : [j, i];
  return i === j ? 0 : triangle.getFloat32(4 * ((row * (row - 1)) / 2 + column), true);
}

const shown = (value) => String(Number(value.toPrecision(3)));
const largest = (values) => values.reduce((a, b) => Math.max(a, b), 0);

function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function rampColor(share) {
  const at = Math.min(share, 1) * (RAMP.length - 1);
  const from = Math.min(Math.floor(at), RAMP.length - 2);
  return RAMP[from].map((value, channel) => Math.round(value + (RAMP[from + 1][channel] - value) * (at - from)));
}

function drawTree() {
  const svg = byId("tree");
  const rowHeight = tips.length > 60 ? 15 : 22;
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = "12px system-ui, sans-serif";
  const labelWidth = largest(tips.map((tip) => ruler.measureText(tip.name).width)) + 24;
  const width = Math.max(byId("tree-section").clientWidth - 34, labelWidth + 320);
  const depth = largest(tips.map((tip) => tip.x)) || 1;
  const x = (value) => 24 + (value / depth) * (width - labelWidth - 24);
  const y = (value) => 36 + value * rowHeight;
  svg.setAttribute("width", width);
  svg.setAttribute("height", y(tips.length));

  const bar = 10 ** Math.floor(Math.log10(depth / 3));
  add(svg, "path", { d: `M${x(0)},8v4H${x(bar)}v-4` });
  add(svg, "text", { x: x(bar) + 6, y: 14, class: "axis" }, `${shown(bar)} (${data.measure})`);
  for (const tip of tips) {
    const leaf = add(svg, "g", { class: "leaf" });
    add(leaf, "rect", { y: y(tip.y - 0.5), width, height: rowHeight });
    add(leaf, "circle", { cx: x(tip.x) + 7, cy: y(tip.y), r: 4.5, fill: "none" });
    add(leaf, "text", { x: x(tip.x) + 15, y: y(tip.y) + 4 }, tip.name);
    add(leaf, "title", {}, [tip.name, ...[...metadata[tip.y]].map((fact) => fact.join(": "))].join("\n"));
    leaves.push(leaf);
  }
  for (const place of data.places) {
    const kind = place.support !== null && place.support < data.confidence ? "doubtful" : "";
    const branch = add(svg, "path", { d: `M${x(place.start)},${y(place.y)}H${x(place.x)}`, class: kind });
    if (!place.children.length) continue;
    const ends = [place.children[0], place.children.at(-1)].map((child) => y(data.places[child].y));
    add(svg, "path", { d: `M${x(place.x)},${ends[0]}V${ends[1]}` });
    if (place.support === null) continue;
    add(branch, "title", {}, `Support ${place.support}`);
    // In a large tree, a number is written only where it has room.
    if (x(place.x) - x(place.start) > 20 || tips.length <= 60) {
      const at = { x: x(place.x) - 3, y: y(place.y) - 3, "text-anchor": "end" };
      add(svg, "text", { ...at, class: `support ${kind}` }, place.support);
    }
  }
  if (data.places.some((place) => place.support !== null)) {
    byId("support-help").textContent =
      "Support says how surely the full k-mer sets give a branch too, not whether it is true in " +
      `evolution. Branches below ${data.confidence} are orange.`;
  }
  byId("newick").href = `data:text/plain;charset=utf-8,${encodeURIComponent(data.newick + "\n")}`;
}

function paint(canvas, width, height, colorAt) {
  Object.assign(canvas, { width, height });
  const image = new ImageData(width, height).data.fill(255);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) image.set(colorAt(row, column), 4 * (row * width + column));
  }
  canvas.getContext("2d").putImageData(new ImageData(image, width, height), 0, 0);
}

function drawHeatMap() {
  // A distance of 1 means that no hash was shared. It would squeeze all others into one colour.
  const rowTops = tips.map((_, i) => largest(tips.map((_, j) => distance(i, j)).filter((value) => value < 1)));
  const top = largest(rowTops) || 1;
  let anyUnrelated = false;
  const canvas = byId("heat");
  paint(canvas, tips.length, tips.length, (i, j) => {
    anyUnrelated ||= distance(i, j) >= 1;
    return distance(i, j) >= 1 ? UNRELATED : rampColor(distance(i, j) / top);
  });
  paint(byId("ramp"), 256, 1, (_, column) => rampColor(column / 255));
  byId("scale-top").textContent = shown(top) + (anyUnrelated ? "; grey: no shared hash" : "");
  const cellAt = (event) =>
    [event.offsetY / canvas.clientHeight, event.offsetX / canvas.clientWidth].map((share) =>
      Math.max(0, Math.min(tips.length - 1, Math.floor(share * tips.length))));
  canvas.onmousemove = (event) => {
    const [i, j] = cellAt(event);
    byId("cell").textContent = `${tips[i].name} and ${tips[j].name}: ${shown(distance(i, j))}`;
  };
  canvas.onclick = (event) => {
    byId("search").value = tips[cellAt(event)[0]].name;
    search();
  };
}

function listRelatives() {
  const byName = [...tips].sort((a, b) => (a.name < b.name ? -1 : 1));
  for (const { y: i, name } of byName) {
    const row = (relativeRows[i] = add(byId("relatives"), "tr"));
    add(row, "td", {}, name);
    const related = byName.filter(({ y: j }) => j !== i && distance(i, j) < 1);
    related.sort((a, b) => distance(i, a.y) - distance(i, b.y));
    for (const other of related.slice(0, 3)) add(add(row, "td", {}, other.name), "small", {}, shown(distance(i, other.y)));
    if (related.length < 3) add(row, "td", { colspan: 3 - related.length }, related.length ? "" : "none shares a hash");
  }
}

function drawCurve() {
  byId("auto").hidden = false;
  for (const line of data.summary) add(byId("summary"), "li", {}, line[0].toUpperCase() + line.slice(1));
  const svg = byId("curve");
  const width = svg.parentNode.clientWidth - 34;
  const costs = data.rounds.map((round) => Math.log(Math.max(1, round.largest)));
  const x = (n) => 44 + ((costs[n] - costs[0]) / (costs.at(-1) - costs[0] || 1)) * (width - 70);
  const y = (percent) => 126 - percent;
  svg.setAttribute("width", width);
  svg.setAttribute("height", 162);
  for (const percent of [0, 50, 100]) {
    add(svg, "path", { d: `M32,${y(percent)}H${width}`, class: "grid" });
    add(svg, "text", { x: 26, y: y(percent) + 3, class: "axis", "text-anchor": "end" }, percent);
  }
  const short = new Intl.NumberFormat("en", { notation: "compact" });
  data.rounds.forEach((round, n) => {
    if (n === 0 || n === costs.length - 1 || (x(n) > x(0) + 24 && x(n) < x(costs.length - 1) - 24)) {
      add(svg, "text", { x: x(n), y: 141, class: "axis", "text-anchor": "middle" }, short.format(round.largest));
    }
  });
  add(svg, "text", { x: width / 2, y: 155, class: "axis", "text-anchor": "middle" }, "hashes per genome");
  const certain = (supports) => supports.filter((support) => support >= data.confidence).length / supports.length;
  [
    [`% of branches at ${data.confidence} or more`, (supports) => 100 * certain(supports), 32],
    ["lowest support", (supports) => supports[0], 230],
  ].forEach(([label, valueOf, left], series) => {
    const points = data.rounds.map(({ supports }, n) => [x(n), y(supports.length ? valueOf(supports) : 100)]);
    add(svg, "polyline", { points: points.join(" "), fill: "none", stroke: PALETTE[series], "stroke-width": 2 });
    for (const [cx, cy] of [...points, [left + 3, 8]]) add(svg, "circle", { cx, cy, r: 3, fill: PALETTE[series] });
    add(svg, "text", { x: left + 11, y: 12 }, label);
  });
}

function colorLeaves() {
  const key = byId("color-by").value;
  const values = metadata.map((facts) => facts.get(key));
  const uses = new Map();
  for (const value of values) if (value !== undefined) uses.set(value, (uses.get(value) ?? 0) + 1);
  const common = [...uses.keys()].sort().sort((a, b) => uses.get(b) - uses.get(a));
  const numbers = common.map(Number).sort((a, b) => a - b);
  let legend = common.slice(0, PALETTE.length).map((value, n) => [value, PALETTE[n]]);
  let colorOf = (value) => PALETTE[common.indexOf(value)] ?? OTHER;
  if (common.length > PALETTE.length && numbers.every(Number.isFinite)) {
    const [low, high] = [numbers[0], numbers.at(-1)];
    colorOf = (value) => `rgb(${rampColor((0.8 * (high - value)) / (high - low || 1))})`;
    legend = [low, numbers[numbers.length >> 1], high].map((value) => [value, colorOf(value)]);
  } else if (common.length > PALETTE.length) {
    legend.push([`${common.length - PALETTE.length} others`, OTHER]);
  }
  leaves.forEach((leaf, n) => {
    leaf.querySelector("circle").setAttribute("fill", values[n] === undefined ? "none" : colorOf(values[n]));
  });
  byId("legend").replaceChildren();
  for (const [value, color] of legend) {
    const entry = add(byId("legend"), "span");
    add(entry, "i").style.background = color;
    entry.append(value);
  }
}

let nextMatch = 0;

function search(event) {
  const wanted = byId("search").value.trim().toLowerCase();
  const matches = leaves.filter((leaf, n) => {
    const found = [tips[n].name, ...metadata[n].values()].some((text) => text.toLowerCase().includes(wanted));
    relativeRows[n].hidden = !found;
    return leaf.classList.toggle("match", found && wanted !== "");
  });
  nextMatch = event?.key === "Enter" ? nextMatch + 1 : 0;
  const more = matches.length > 1 ? "; Enter goes to the next" : "";
  byId("found").textContent = wanted ? `${matches.length} of ${tips.length}${more}` : "";
  const match = matches[nextMatch % matches.length];
  const box = match?.getBoundingClientRect();
  if (box && (box.top < 60 || box.bottom > innerHeight)) match.scrollIntoView({ block: "center", inline: "start" });
}

document.title = byId("title").textContent = data.title;
byId("facts").textContent = data.facts.join(" · ");
for (const warning of data.warnings) add(byId("warnings"), "li", {}, warning[0].toUpperCase() + warning.slice(1));
listRelatives();
drawTree();
drawHeatMap();
if (data.rounds.length) drawCurve();

const keys = new Set(metadata.flatMap((facts) => [...facts.keys()]));
byId("coloring").hidden = !keys.size;
for (const key of ["", ...keys]) add(byId("color-by"), "option", { value: key }, key || "nothing");
byId("color-by").value = data.colorBy ?? [...keys][0] ?? "";
byId("color-by").onchange = colorLeaves;
colorLeaves();
byId("search").oninput = search;
byId("search").onkeydown = (event) => {
  if (event.key === "Enter") search(event);
};
