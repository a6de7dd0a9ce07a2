// Draws the data that formats/Html.cpp puts into the page. Whatever comes from
// the analyzed program is set as text, never as markup.
"use strict";

const report = JSON.parse(document.getElementById("data").textContent);
const HUES = [215, 28, 152, 282, 186, 328, 76, 250];
const view = { finding: null, steps: [], at: 0, lanes: [], cards: [], heads: [] };

const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function colored(node, thread) {
  node.classList.add("thread");
  node.style.setProperty("--hue", HUES[thread % HUES.length]);
  return node;
}

function placeText(place) {
  const name = report.sources[place.source].name;
  return place.line ? `${name}:${place.line}` : name;
}

// Scrolls one pane only, where scrollIntoView would move the whole page.
function reveal(pane, node, margin) {
  const top = node.offsetTop - pane.scrollTop;
  if (top < margin || top + node.offsetHeight > pane.clientHeight - 8)
    pane.scrollTop = node.offsetTop - pane.clientHeight / 2;
}

// Source

// Where each thread that has moved so far last stood.
function threadPlaces() {
  const places = new Map();
  for (const step of view.steps.slice(0, view.at + 1)) places.set(step.thread, step.place);
  return places;
}

function showSource(place, thread) {
  const source = report.sources[place.source];
  const pane = byId("source");
  const places = [...threadPlaces()].filter(([, p]) => p.source === place.source);
  const rows = [];
  let current = null;
  let previous = 0;
  for (const [number, text] of source.lines) {
    if (previous && number !== previous + 1) rows.push(element("div", "gap", "\u22ee"));
    previous = number;
    const row = element("div", "line", element("span", "number", number), text);
    for (const [other, { line }] of places)
      if (line === number)
        row.append(colored(element("span", "tag", view.finding.threads[other]), other));
    if (number === place.line) {
      current = colored(row, thread);
      row.classList.add("current");
    }
    rows.push(row);
  }
  if (!current) rows.unshift(element("div", "gap", "The source of this step is not at hand."));
  byId("file").textContent = placeText(place);
  const scrolled = pane.scrollTop;
  pane.replaceChildren(...rows);
  pane.scrollTop = scrolled;
  reveal(pane, current || rows[0], 40);
}

// Lanes

// A lane's head already says whose step it is.
function withoutSubject(step) {
  const name = view.finding.threads[step.thread];
  return step.text.startsWith(name) ? step.text.slice(name.length).replace(/^,? /, "") : step.text;
}

function inLane(node, thread, row) {
  node.style.gridColumn = view.lanes.indexOf(thread) + 1;
  node.style.gridRow = row;
  return colored(node, thread);
}

// Narrow lanes lend a card room. Its number stays in its own lane.
function widen(card, lane) {
  const isLast = lane === view.lanes.length - 1;
  card.style.gridColumn = `${isLast ? lane : lane + 1} / span 2`;
  card.classList.toggle("leftward", isLast);
}

function buildLanes() {
  view.steps = byId("every").checked ? view.finding.trace : view.finding.steps;
  view.lanes = [...new Set(view.steps.map((step) => step.thread))].sort((a, b) => a - b);
  view.heads = view.lanes.map((thread) => inLane(element("div", "head"), thread, 1));
  view.cards = view.steps.map((step, index) => {
    const card = element("button", step.final ? "step final" : "step",
      element("span", "number", index + 1), element("span", "", withoutSubject(step)));
    card.addEventListener("click", () => goTo(index));
    inLane(card, step.thread, index + 2);
    if (view.lanes.length > 2) widen(card, view.lanes.indexOf(step.thread));
    return card;
  });
  const rails = view.lanes.map((thread) =>
    inLane(element("div", "rail"), thread, `2 / span ${view.steps.length}`));
  const pane = byId("lanes");
  pane.style.gridTemplateColumns = `repeat(${view.lanes.length}, minmax(112px, 1fr))`;
  pane.replaceChildren(...view.heads, ...rails);
  for (const card of view.cards) pane.append(card);
}

function showHead(head, thread, state) {
  const locks = state.holds.map((lock) => element("span", "lock", lock));
  head.replaceChildren(
    element("b", "", view.finding.threads[thread]),
    element("p", state.stuck ? "status stuck" : "status", state.status),
    element("p", "holds", locks.length ? "holds" : "holds no lock", ...locks));
}

function goTo(index) {
  const last = view.steps.length - 1;
  view.at = Math.max(0, Math.min(last, index));
  byId("position").textContent = last < 0 ? "no steps" : `step ${view.at + 1} of ${last + 1}`;
  byId("first").disabled = byId("back").disabled = view.at === 0;
  byId("last").disabled = byId("next").disabled = view.at >= last;
  const step = view.steps[view.at];
  if (!step) return showSource(view.finding.warning.place, 0);
  view.cards.forEach((card, i) => {
    card.classList.toggle("future", i > view.at);
    card.setAttribute("aria-current", i === view.at ? "step" : "false");
  });
  view.lanes.forEach((thread, lane) => showHead(view.heads[lane], thread, step.threads[thread]));
  const pane = byId("lanes");
  const card = view.cards[view.at];
  reveal(pane, card, view.heads[0].offsetHeight);
  pane.scrollLeft = card.offsetLeft - (pane.clientWidth - card.offsetWidth) / 2;
  showSource(step.place, step.thread);
}

// Stays at the same moment of the run.
function switchDetail() {
  const old = view.steps[view.at];
  buildLanes();
  goTo(view.steps.findIndex((step) => !old ||
    (old.final ? step.final && step.thread === old.thread : step.done >= old.done)));
}

// The wait-for graph

const NOBODY = -1;
const NODE_HEIGHT = 32;

function clipped(text, length) {
  const characters = [...text];
  return characters.length > length ? characters.slice(0, length - 1).join("") + "\u2026" : text;
}

// Threads stand on an ellipse, in the order in which they wait for each other.
function layOut(edges) {
  const order = [];
  const visit = (thread) => {
    if (order.includes(thread)) return;
    order.push(thread);
    edges.filter((edge) => edge.from === thread).forEach((edge) => visit(edge.to));
  };
  edges.forEach((edge) => visit(edge.from));
  const count = order.length;
  const rx = count === 1 ? 0 : Math.max(190, 42 * count);
  const ry = count <= 2 ? 0 : 22 * count;
  return new Map(order.map((thread, index) => {
    const angle = 2 * Math.PI * index / count + (count === 3 ? -Math.PI / 2 : Math.PI);
    const name = thread === NOBODY ? "nobody" : view.finding.threads[thread];
    const label = clipped(name, 22);
    return [thread, { thread, name, label, width: 28 + 7.5 * [...label].length,
      x: rx * Math.cos(angle), y: ry * Math.sin(angle) }];
  }));
}

// Where the way from a node's centre to a point leaves its box.
function border(node, toward) {
  const dx = toward.x - node.x;
  const dy = toward.y - node.y;
  const scale = Math.min((node.width / 2 + 3) / Math.abs(dx), (NODE_HEIGHT / 2 + 3) / Math.abs(dy));
  return `${node.x + dx * scale} ${node.y + dy * scale}`;
}

function drawEdge(from, to, text, isMutual) {
  let path;
  let label;
  if (from === to) {
    const top = from.y - NODE_HEIGHT / 2 - 2;
    path = `M ${from.x - 14} ${top} C ${from.x - 44} ${top - 48} ${from.x + 44} ${top - 48} ${from.x + 14} ${top}`;
    label = { x: from.x, y: top - 48 };
  } else {
    const bend = isMutual ? 64 / Math.hypot(to.x - from.x, to.y - from.y) : 0;
    const side = { x: (to.y - from.y) * bend, y: (from.x - to.x) * bend };
    const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
    const control = { x: middle.x + side.x, y: middle.y + side.y };
    path = `M ${border(from, control)} Q ${control.x} ${control.y} ${border(to, control)}`;
    label = { x: middle.x + side.x * 0.75, y: middle.y + (isMutual ? side.y * 0.75 : -11) };
    // A slanted edge has its label on the side that faces away from the centre.
    if (Math.abs(to.y - from.y) > 1) {
      const isLeft = label.x < 0;
      label = { x: label.x + (isLeft ? -10 : 10), y: label.y + (isMutual ? 0 : 11) + 6 * Math.sign(middle.y - 1),
        style: `text-anchor: ${isLeft ? "end" : "start"}` };
    }
  }
  return shape("g", {},
    shape("title", {}, text),
    shape("path", { d: path, class: "edge", "marker-end": "url(#arrow)" }),
    shape("text", { ...label, class: "label" }, clipped(text, 44)));
}

function drawNode(node) {
  const group = shape("g", { class: node.thread === NOBODY ? "nobody" : "" },
    shape("title", {}, node.name),
    shape("rect", { x: node.x - node.width / 2, y: node.y - NODE_HEIGHT / 2,
      width: node.width, height: NODE_HEIGHT, rx: 8 }),
    shape("text", { x: node.x, y: node.y }, node.label));
  return node.thread === NOBODY ? group : colored(group, node.thread);
}

function showGraph() {
  const edges = view.finding.waits.flatMap((wait) =>
    (wait.on.length ? wait.on : [NOBODY]).map((to) => ({ from: wait.thread, to, label: wait.label })));
  if (!edges.length) return byId("graph").replaceChildren(element("p", "quiet", "No thread is blocked."));
  const nodes = layOut(edges);
  const picture = shape("svg", { role: "img", "aria-label": "Wait-for graph" },
    shape("marker", { id: "arrow", viewBox: "0 0 10 10", refX: 9, refY: 5,
      markerWidth: 7, markerHeight: 7, orient: "auto" }, shape("path", { d: "M0 0 10 5 0 10z" })),
    ...edges.map((edge) => drawEdge(nodes.get(edge.from), nodes.get(edge.to), edge.label,
      edges.some((other) => other.from === edge.to && other.to === edge.from))),
    ...[...nodes.values()].map(drawNode));
  byId("graph").replaceChildren(picture);
  const { x, y, width, height } = picture.getBBox();
  picture.setAttribute("viewBox", `${x - 8} ${y - 8} ${width + 16} ${height + 16}`);
  picture.setAttribute("width", width + 16);
}

// Findings and verdicts

function noteWithLink(note) {
  const link = element("button", "place", placeText(note.place));
  link.addEventListener("click", () => showSource(note.place, 0));
  return element("p", "", note.text, " ", link);
}

function showFinding(index) {
  const finding = report.findings[index];
  if (!finding) return;
  view.finding = finding;
  [...byId("findings").children].forEach((item, i) => item.setAttribute("aria-current", i === index));
  byId("finding").hidden = false;
  byId("check").textContent = finding.check;
  byId("where").textContent = placeText(finding.warning.place);
  byId("message").textContent = finding.warning.text;
  byId("help").textContent = finding.help;
  byId("advice").replaceChildren(...[finding.advice, ...finding.context].map(noteWithLink));
  buildLanes();
  goTo(0);
  showGraph();
}

function listFindings() {
  byId("findings").hidden = report.findings.length < 2;
  report.findings.forEach(({ warning }, index) => {
    const item = element("button", "", element("span", "place", placeText(warning.place)), warning.text);
    item.addEventListener("click", () => showFinding(index));
    byId("findings").append(item);
  });
}

function listVerdicts() {
  const failures = report.failures.map((failure) => ({ ...failure, entry: "", verdict: "failed" }));
  for (const { entry, verdict, reason, where } of [...failures, ...report.verdicts])
    byId("verdicts").append(element("tr", "",
      element("td", "", entry), element("td", "", element("span", `badge ${verdict}`, verdict)),
      element("td", "", reason), element("td", "place", where)));
}

// "#2.5" opens the second finding at its fifth step.
function followAddress() {
  const [, finding = 1, step = 1] = /^#(\d+)(?:\.(\d+))?$/.exec(location.hash) || [];
  showFinding(Math.max(0, Math.min(finding, report.findings.length) - 1));
  if (view.finding) goTo(step - 1);
}

const moves = {
  first: () => goTo(0),
  back: () => goTo(view.at - 1),
  next: () => goTo(view.at + 1),
  last: () => goTo(Infinity),
};
const keys = {
  Home: moves.first, ArrowLeft: moves.back, ArrowRight: moves.next, End: moves.last,
  n: () => showFinding(report.findings.indexOf(view.finding) + 1),
  p: () => showFinding(report.findings.indexOf(view.finding) - 1),
};

for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
byId("every").addEventListener("change", switchDetail);
addEventListener("hashchange", followAddress);
addEventListener("keydown", (event) => {
  if (!view.finding || !keys[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
});
byId("summary").textContent = report.summary;
listFindings();
listVerdicts();
followAddress();
