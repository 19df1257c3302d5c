import { heatMap, lineChart, roundStep } from "./charts.js";
import { make, notes } from "./dom.js";
import { number, onScale } from "./format.js";

/** @typedef {{ name: string, color: number, plot: SweepPlot }} Swept */

/**
 * Draws sweeps over the same axes: a heat map for each, or lines that compare them, with a panel for each value of a second axis.
 * @param {Swept[]} sweeps
 */
export function drawSweeps(sweeps) {
  const { plot, name } = sweeps[0];
  const { x, y } = plot;
  const filled = sweeps.map((each) => each.plot).filter((each) => each.absent.includes(false));
  const range =
    filled.length === 0 ? { low: 0, high: 1 } : { low: Math.min(...filled.map((each) => each.low)), high: Math.max(...filled.map((each) => each.high)) };
  const scale = { title: plot.title, percent: plot.percent, ...rounded(range) };
  const rows = y?.values.map((value) => `${y.title} ${onScale(value, y)}`) ?? [plot.title];
  let figures;
  if (y && plot.kind === "PLOT_KIND_HEAT_MAP") {
    figures = sweeps.map((each) => heatMap(`${each.name}: ${plot.title}`, { ...each.plot, ...range }, y));
  } else if (sweeps.length === 1) {
    figures = [
      lineChart(
        name,
        x,
        scale,
        rows.map((label, row) => line(plot, row, label, row)),
      ),
    ];
  } else {
    figures = rows.map((label, row) =>
      lineChart(
        label,
        x,
        scale,
        sweeps.map((each) => line(each.plot, row, each.name, each.color)),
      ),
    );
  }

  const thinned =
    plot.numbers.length < Number(plot.total)
      ? [`Drawn from ${number(plot.numbers.length)} of the ${number(plot.total)} cells. The download has them all.`]
      : [];
  const blank = sweeps.some((each) => each.plot.absent.some((absent, cell) => absent && each.plot.viable[cell]))
    ? ["A blank has a price, but no such figure."]
    : [];
  return [make("div", "charts", ...figures), ...notes([...thinned, ...blank])];
}

/** @param {SweepPlot} plot @param {number} row @param {string} name @param {number} color @returns {Line} */
function line(plot, row, name, color) {
  const xs = plot.x.values;
  const first = row * xs.length;
  const between = (/** @type {number} */ i) => (xs[Math.max(i - 1, 0)] + xs[Math.min(i, xs.length - 1)]) / 2;

  /** @type {[number, number][]} */
  const dead = [];
  for (const i of xs.keys()) {
    if (plot.viable[first + i]) continue;
    if (i === 0 || plot.viable[first + i - 1]) dead.push([between(i), between(i)]);
    dead[dead.length - 1][1] = between(i + 1);
  }
  return { name, color, dead, points: xs.map((x, i) => [x, plot.absent[first + i] ? null : plot.numbers[first + i]]) };
}

/** Round ends for a scale, which every panel then shares. @param {{ low: number, high: number }} range */
function rounded({ low, high }) {
  const step = roundStep(low, high);
  return { min: Math.floor(low / step) * step, max: Math.ceil(high / step) * step, step };
}
