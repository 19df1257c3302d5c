import { make } from "./dom.js";
import { onScale } from "./format.js";

const VIRIDIS = ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725"];

// ECharts clears its element by setting innerHTML to "". Any other string is refused.
window.trustedTypes?.createPolicy("default", { createHTML: (text) => (text === "" ? text : null) });

/** @type {Map<Element, { option: () => object, chart?: EChart }>} */
const charts = new Map();

// A chart is drawn once it has a size, and freed once it has left the page.
const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) draw(/** @type {HTMLElement} */ (target));
});
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  for (const element of charts.keys()) draw(/** @type {HTMLElement} */ (element));
});

/** @param {HTMLElement} element */
function draw(element) {
  const entry = charts.get(element);
  if (!element.isConnected) {
    entry?.chart?.dispose();
    charts.delete(element);
    sizes.unobserve(element);
  } else if (entry && element.clientWidth > 0) {
    // At fewer pixels, seams show between a heat map's cells.
    entry.chart ??= echarts.init(element, null, { devicePixelRatio: Math.max(2, devicePixelRatio) });
    entry.chart.resize();
    entry.chart.setOption({ animation: false, textStyle: { fontFamily: "system-ui, sans-serif" }, ...entry.option() }, true);
  }
}

/** @param {string} name */
const color = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {string} caption @param {string} description @param {string} className @param {string} key @param {(width: number) => object} option */
function figure(caption, description, className, key, option) {
  const element = Object.assign(make("div", className), { role: "img", ariaLabel: description });
  charts.set(element, { option: () => option(element.clientWidth) });
  sizes.observe(element);
  return make("figure", "panel", make("figcaption", "", caption), element, make("p", "quiet key", key));
}

/** @param {Scale} scale @param {boolean} isUpright */
const axis = (scale, isUpright) => ({
  name: scale.title,
  nameLocation: "middle",
  nameGap: isUpright ? 44 : 28,
  nameTextStyle: { color: color("quiet") },
  min: scale.min,
  max: scale.max,
  interval: scale.step,
  scale: true,
  axisLine: { onZero: false, lineStyle: { color: color("edge") } },
  axisLabel: { color: color("quiet"), hideOverlap: true, formatter: (/** @type {number} */ value) => onScale(value, scale) },
  splitLine: { show: isUpright, lineStyle: { color: color("line") } },
});

// Drawn on the canvas, since a tooltip of markup would need inline styles.
const tooltip = () => ({
  renderMode: "richText",
  confine: true,
  backgroundColor: color("panel"),
  borderColor: color("edge"),
  textStyle: { color: color("text") },
});

/** @param {string} caption @param {Scale} x @param {Scale} y @param {Line[]} lines */
export function lineChart(caption, x, y, lines) {
  const description = `${caption}: ${y.title || "figures"} by ${x.title}, for ${lines.map((line) => line.name).join(", ")}`;
  const dead = lines.filter((line) => line.dead?.length).map((line) => line.name);
  const legendWidth = lines.reduce((sum, line) => sum + 40 + 6.5 * line.name.length, 0);
  return figure(caption, description, "chart", dead.length === 0 ? "" : `No price exists${lines.length > 1 ? `: ${dead.join(", ")}` : ""}`, (width) => ({
    grid: { left: 8, right: 16, top: 16 + 24 * Math.ceil(legendWidth / width), bottom: 8 },
    legend: { top: 0, left: 0, itemWidth: 20, itemHeight: 8, textStyle: { color: color("text") } },
    tooltip: { ...tooltip(), trigger: "axis", valueFormatter: (/** @type {number?} */ value) => (typeof value === "number" ? onScale(value, y) : "none") },
    xAxis: {
      ...axis({ min: lines[0]?.points[0]?.[0], ...x }, false),
      max: "dataMax",
      axisPointer: { label: { formatter: (/** @type {{ value: number }} */ at) => `${x.title} ${onScale(at.value, x)}` } },
    },
    yAxis: axis(y, true),
    series: lines.map((line) => ({
      type: "line",
      name: line.name,
      data: line.points,
      color: color(`line-${line.color % 6}`),
      symbol: "circle",
      showSymbol: line.points.length <= 12,
      lineStyle: { width: 2.25, type: line.color === 2 || line.color > 5 ? "dashed" : "solid" },
      markArea: {
        silent: true,
        itemStyle: { color: color("dead"), opacity: 0.45 },
        data: line.dead?.map((ends) => ends.map((end) => ({ xAxis: end }))) ?? [],
      },
    })),
  }));
}

/** @param {string} caption @param {SweepPlot} plot @param {PlotAxis} y */
export function heatMap(caption, plot, y) {
  const x = plot.x;
  const cells = plot.numbers.map((value, cell) => [cell % x.values.length, Math.floor(cell / x.values.length), value]);
  const dead = cells.filter((_, cell) => plot.absent[cell] && !plot.viable[cell]);
  /** @param {{ value: number[], seriesIndex: number }} cell */
  const describe = ({ value: [i, j, value], seriesIndex }) =>
    `${x.title} ${onScale(x.values[i], x)}\n${y.title} ${onScale(y.values[j], y)}\n${seriesIndex ? "No price exists" : `${plot.title}: ${onScale(value, plot)}`}`;
  const figures = plot.numbers.filter((_, cell) => !plot.absent[cell]);
  const beyond = [figures.some((value) => value > plot.high) ? " or more" : "", figures.some((value) => value < plot.low) ? " or less" : ""];
  const ends = [plot.high, plot.low].map((end, i) => onScale(Number(end.toPrecision(3)), plot) + beyond[i]);
  return figure(
    caption,
    `${caption}: a heat map by ${x.title} and ${y.title}, from ${ends[1]} to ${ends[0]}`,
    "chart tall",
    dead.length > 0 ? "No price exists" : "",
    () => ({
      grid: { left: 8, right: 16, top: 44, bottom: 8 },
      tooltip: { ...tooltip(), formatter: describe },
      xAxis: cellAxis(x, false),
      yAxis: cellAxis(y, true),
      visualMap: [
        {
          seriesIndex: 0,
          show: figures.length > 0,
          min: plot.low,
          max: plot.high,
          text: ends,
          inRange: { color: VIRIDIS },
          orient: "horizontal",
          top: 0,
          right: 8,
          itemWidth: 14,
          itemHeight: 150,
          hoverLink: false,
          textStyle: { color: color("text") },
        },
        { seriesIndex: 1, show: false, inRange: { color: [color("dead"), color("dead")] } },
      ],
      series: [cells.filter((_, cell) => !plot.absent[cell]), dead].map((data) => ({ type: "heatmap", data, progressive: 0, emphasis: { disabled: true } })),
    }),
  );
}

/** An axis of cells. A long one is labelled at the cells nearest to round numbers. @param {PlotAxis} scale @param {boolean} isUpright */
function cellAxis(scale, isUpright) {
  const { values } = scale;
  const labels = new Map(
    values.length <= 40 ? values.entries() : roundValues(values[0], values[values.length - 1]).map((round) => [nearest(values, round), round]),
  );
  const interval = (/** @type {number} */ index) => labels.has(index);
  const common = axis(scale, isUpright);
  const formatter = (/** @type {string} */ index) => onScale(Number((labels.get(Number(index)) ?? values[Number(index)]).toPrecision(5)), scale);
  return {
    ...common,
    type: "category",
    data: [...values.keys()],
    splitLine: { show: false },
    axisTick: { show: true, alignWithLabel: true, interval },
    axisLabel: { ...common.axisLabel, interval, formatter },
  };
}

/** A round step that cuts a range into at most seven. @param {number} low @param {number} high */
export function roundStep(low, high) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 7));
  return power * ([1, 2, 5].find((factor) => (high - low) / (power * factor) <= 7) ?? 10);
}

/** @param {number} low @param {number} high */
function roundValues(low, high) {
  if (high === low) return [low];
  const step = roundStep(low, high);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: 8 }, (_, i) => (first + i) * step).filter((value) => value <= high + step * 1e-9);
}

/** @param {number[]} values @param {number} target */
const nearest = (values, target) => values.reduce((best, value, i) => (Math.abs(value - target) < Math.abs(values[best] - target) ? i : best), 0);
