// Shows a chart's values: the nearest to a finger or the mouse, or each in turn with the arrow keys.

import { element } from "./dom.js";

const HINT = "Point at the chart, or use the arrow keys, to read its values.";

/** @param {Element} chart */
export function start(chart) {
  const [plot, values] = [chart.querySelector(".plot"), [...chart.querySelectorAll(".values li")]];
  if (!(plot instanceof SVGSVGElement) || values.length === 0) return;
  const readout = element("p", "readout", HINT);
  readout.setAttribute("aria-live", "polite");
  chart.append(readout);
  const [line, dot] = ["line", "circle"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  const place = (/** @type {Element} */ value, /** @type {string} */ axis) => value.getAttribute(`data-${axis}`);
  let at = 0;

  /** @param {number} index */
  function show(index) {
    at = Math.max(0, Math.min(index, values.length - 1));
    const [x, y] = [`${place(values[at], "x")}%`, place(values[at], "y")];
    set(line, { class: "cursor", x1: x, x2: x, y1: "0", y2: "100%" });
    set(dot, { class: "cursor", cx: x, cy: `${y ?? 0}%`, r: y === null ? "0" : "5" });
    plot?.append(line, dot);
    readout.replaceChildren(element("strong", "", values[at].textContent ?? ""));
  }

  plot.tabIndex = 0;
  plot.addEventListener("focus", () => show(at));
  plot.addEventListener("keydown", (event) => {
    const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: values.length }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    show(next);
  });
  /** @param {PointerEvent} event */
  const follow = (event) => {
    const box = plot.getBoundingClientRect();
    const [x, y] = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height].map((it) => 100 * it);
    const distances = values.map((it) => Math.hypot(Number(place(it, "x")) - x, (Number(place(it, "y") ?? y) - y) / 2));
    show(distances.indexOf(Math.min(...distances)));
  };
  plot.addEventListener("pointerdown", follow);
  plot.addEventListener("pointermove", follow);
}

/**
 * @param {Element} shape
 * @param {Record<string, string>} attributes
 */
function set(shape, attributes) {
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
}
