// Draws the project's sites and its lock order. It follows report.js, and uses
// its helpers.

const VERDICTS = ["deadlock", "unknown", "bounded", "proved"];

function siteRow(site) {
  return element("div", "site",
    element("span", "place", site.line),
    element("span", `badge ${site.verdict}`, site.verdict),
    element("span", "", `${site.kind} `, element("code", "", site.object), ` in ${site.inside}`,
      element("p", "quiet", site.verdict === "proved" ? "" : site.reason)));
}

// Files with the weakest verdicts come first.
function listSites() {
  const files = new Map();
  for (const site of report.sites) {
    if (!files.has(site.file)) files.set(site.file, []);
    files.get(site.file).push(site);
  }
  const weakest = (sites) => VERDICTS.findIndex((v) => sites.some((site) => site.verdict === v));
  for (const [file, sites] of [...files].sort((a, b) => weakest(a[1]) - weakest(b[1]))) {
    const counts = VERDICTS.flatMap((verdict) => {
      const count = sites.filter((site) => site.verdict === verdict).length;
      return count ? [element("span", `badge ${verdict}`, `${count} ${verdict}`)] : [];
    });
    const details = element("details", "",
      element("summary", "", element("span", "place", file), ...counts));
    for (const site of sites) details.append(siteRow(site));
    details.open = files.size === 1;
    byId("sites").append(details);
  }
}

// Each lock stands one column right of all that are taken before it. The edges
// that close a cycle do not count, so they point back.
function layOutLocks(nestings) {
  const names = [...new Set(nestings.flatMap(({ outer, inner }) => [outer, inner]))];
  const after = new Map(names.map((name) => [name, []]));
  for (const { outer, inner } of nestings) after.get(outer).push(inner);
  const order = [];
  const seen = new Set();
  const visit = (name) => {
    if (seen.has(name)) return;
    seen.add(name);
    after.get(name).forEach(visit);
    order.unshift(name);
  };
  names.forEach(visit);
  const locks = new Map(order.map((name, rank) => [name, { name, rank, column: 0 }]));
  for (const lock of locks.values())
    for (const next of after.get(lock.name).map((name) => locks.get(name)))
      if (next.rank > lock.rank) next.column = Math.max(next.column, lock.column + 1);
  const columns = [];
  for (const lock of locks.values()) {
    lock.label = lock.name.length > 30 ? `\u2026${lock.name.slice(-29)}` : lock.name;
    lock.width = 20 + 7.2 * lock.label.length;
    (columns[lock.column] ||= []).push(lock);
  }
  let left = 0;
  for (const column of columns) {
    const width = Math.max(...column.map((lock) => lock.width));
    column.forEach((lock, row) =>
      Object.assign(lock, { x: left + width / 2, y: (row - (column.length - 1) / 2) * 56 }));
    left += width + 64;
  }
  return locks;
}

function drawNesting(nesting, locks) {
  const from = locks.get(nesting.outer);
  const to = locks.get(nesting.inner);
  const top = from.y - NODE_HEIGHT / 2 - 2;
  // An edge that skips a column or points back bends around what lies between.
  const span = to.column - from.column;
  const control = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 - (span === 1 ? 0 : 30 * span + 40 * Math.sign(span)) };
  const path = from === to
    ? `M ${from.x - 10} ${top} C ${from.x - 28} ${top - 26} ${from.x + 28} ${top - 26} ${from.x + 10} ${top}`
    : `M ${border(from, control)} Q ${control.x} ${control.y} ${border(to, control)}`;
  const kind = nesting.onCycle ? "cycle" : "plain";
  return shape("path", { d: path, class: `nesting ${kind}`, "marker-end": `url(#${kind}-head)` },
    shape("title", {}, `${nesting.inner} is taken under ${nesting.outer} at ${nesting.where}`));
}

function showLockOrder() {
  if (!report.nestings.length)
    return byId("order").append(element("p", "quiet", "No lock was seen to be taken under another."));
  const locks = layOutLocks(report.nestings);
  const picture = shape("svg", { role: "img", "aria-label": "Lock order" },
    ...["plain", "cycle"].map((kind) =>
      shape("marker", { id: `${kind}-head`, viewBox: "0 0 10 10", refX: 9, refY: 5,
        markerWidth: 7, markerHeight: 7, orient: "auto" }, shape("path", { d: "M0 0 10 5 0 10z" }))));
  for (const nesting of report.nestings) picture.append(drawNesting(nesting, locks));
  for (const lock of locks.values())
    picture.append(shape("g", {}, shape("title", {}, lock.name),
      shape("rect", { x: lock.x - lock.width / 2, y: lock.y - NODE_HEIGHT / 2,
        width: lock.width, height: NODE_HEIGHT, rx: 8 }),
      shape("text", { x: lock.x, y: lock.y }, lock.label)));
  byId("order").append(element("p", "quiet",
    "An arrow leads from a lock to one that is taken under it. Red arrows form a cycle, which is a hang only where a finding shows one."),
    picture);
  const { x, y, width, height } = picture.getBBox();
  picture.setAttribute("viewBox", `${x - 8} ${y - 8} ${width + 16} ${height + 16}`);
  picture.setAttribute("width", width + 16);
  picture.style.minWidth = `${0.7 * width}px`;
}

if (report.sites.length) {
  byId("overview").hidden = false;
  listSites();
  showLockOrder();
}
