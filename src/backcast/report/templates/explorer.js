"use strict";
// The grid explorer. It adds to a page that is complete without it, and writes text only as text.

function add(parent, tag, attributes = {}, text = "") {
  const drawn = tag === "svg" || parent instanceof SVGElement;
  const node = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

const AREA = { left: 62, top: 10, width: 290, height: 210 };
const BOTTOM = AREA.top + AREA.height;
const RIGHT = AREA.left + AREA.width;

function pane(parent, attributes, xTitle, xEnds, yTitle, yEnds) {
  const svg = add(parent, "svg", { viewBox: "0 0 360 260", ...attributes });
  const middle = { "text-anchor": "middle" }, end = { "text-anchor": "end" };
  add(svg, "path", { d: `M${AREA.left} ${AREA.top}V${BOTTOM}H${RIGHT}`, fill: "none", stroke: "#555" });
  add(svg, "text", { x: AREA.left, y: BOTTOM + 14 }, xEnds[0]);
  add(svg, "text", { x: RIGHT, y: BOTTOM + 14, ...end }, xEnds.length > 1 ? xEnds.at(-1) : "");
  add(svg, "text", { x: AREA.left + AREA.width / 2, y: BOTTOM + 28, ...middle }, xTitle);
  add(svg, "text", { x: AREA.left - 4, y: BOTTOM, ...end }, yEnds[0]);
  add(svg, "text", { x: AREA.left - 4, y: AREA.top + 9, ...end }, yEnds.length > 1 ? yEnds.at(-1) : "");
  add(svg, "text", { transform: `translate(30 ${AREA.top + AREA.height / 2}) rotate(-90)`, ...middle }, yTitle);
  return svg;
}

function shade([depletion, status], level) {
  if (depletion === null) return "#bbb";
  const lightness = 90 - 45 * Math.min(Math.abs(depletion - level) / 0.45, 1);
  return `hsl(${status === "depleted" ? 26 : 202} 85% ${lightness}%)`;
}

function build(root) {
  const data = JSON.parse(root.querySelector("script").textContent);
  const { rates, levels, years } = data;
  const width = AREA.width / rates.length, height = AREA.height / levels.length;
  const box = (i, j) => ({ x: AREA.left + i * width, y: BOTTOM - (j + 1) * height, width, height });
  const clamp = (value, values) => Math.max(0, Math.min(values.length - 1, value));

  add(root, "p", { class: "note" }, "Explore the grid: point at a cell, or select the grid and use the arrow keys. "
    + "Orange cells are below MNPL, blue ones at or above it, and grey ones have no valid answer."
    + (data.thinned ? " Only some cells are shown; grid.csv has all." : ""));
  const readout = add(root, "dl", { "aria-live": "polite" });
  const panes = add(root, "div", { class: "panes" });
  const grid = pane(panes, { class: "grid", tabindex: 0, role: "application", "aria-label": "Grid of r_max and MNPL" },
    "r_max", rates, "MNPL", levels);
  const cells = add(grid, "g", { "shape-rendering": "crispEdges" });
  rates.forEach((_, i) => levels.forEach((level, j) =>
    add(cells, "rect", { ...box(i, j), fill: shade(data.cells[i * levels.length + j], level) })));
  const cursor = add(grid, "rect", { fill: "none", stroke: "#000", "stroke-width": 2 });
  const chart = pane(panes, { role: "img", "aria-label": "Abundance by year in the chosen cell" },
    "Year (the dashed line is MNPL)", years, "Animals", ["0", data.top]);
  const threshold = add(chart, "path", { stroke: "#D55E00", "stroke-dasharray": "5 3" });
  const line = add(chart, "polyline", { fill: "none", stroke: "#0072B2", "stroke-width": 2 });
  const y = (thousandths) => BOTTOM - AREA.height * thousandths / 1000;
  const x = (year) => AREA.left + AREA.width * (year - years[0]) / (years.at(-1) - years[0]);

  let at = data.start;
  function choose(column, row) {
    const [i, j] = at = [clamp(column, rates), clamp(row, levels)];
    const index = i * levels.length + j;
    const [depletion, status, k, share, limits, probability, mnpl] = data.cells[index];
    const solved = depletion !== null;
    for (const [name, value] of Object.entries(box(i, j))) cursor.setAttribute(name, value);
    const shown = [["r_max", rates[i]], ["MNPL", levels[j]], ...(solved
      ? [["K", k], ["N/K", share], [`${data.level} limits`, limits], ["Probability depleted", probability], ["Status", status]]
      : [["No valid answer", status]])];
    readout.replaceChildren();
    for (const [name, value] of shown.filter(([, value]) => value !== "–")) {
      const entry = add(readout, "div");
      add(entry, "dt", {}, name);
      add(entry, "dd", {}, value);
    }
    line.setAttribute("points", solved ? data.paths[index].map((size, t) => `${x(years[t])},${y(size)}`).join(" ") : "");
    threshold.setAttribute("d", solved ? `M${AREA.left} ${y(mnpl)}H${RIGHT}` : "");
  }

  function point(event) {
    const spot = new DOMPoint(event.clientX, event.clientY).matrixTransform(grid.getScreenCTM().inverse());
    choose(Math.floor((spot.x - AREA.left) / width), Math.floor((BOTTOM - spot.y) / height));
  }
  cells.addEventListener("pointermove", point);
  cells.addEventListener("pointerdown", point);
  grid.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (!move) return;
    event.preventDefault();
    choose(at[0] + move[0], at[1] + move[1]);
  });
  choose(...at);
}

// Each explorer is built when it comes near the screen, so that a page of many stocks opens quickly.
const watcher = new IntersectionObserver((entries) => {
  for (const entry of entries.filter((one) => one.isIntersecting)) {
    watcher.unobserve(entry.target);
    build(entry.target);
  }
}, { rootMargin: "1500px" });
document.querySelectorAll(".explorer").forEach((root) => watcher.observe(root));

function openLinked() {
  document.getElementById(location.hash.slice(1))?.closest("details")?.setAttribute("open", "");
}
addEventListener("hashchange", openLinked);
openLinked();
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((folded) => { folded.open = true; }));
