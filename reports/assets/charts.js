// Draws the charts that reports/render/chart.c describes.
(() => {
  "use strict";

  /**
   * @typedef {{value: number, low: ?number, high: ?number}} Figure
   * @typedef {{series: string, colour: string, group: ?string, x: Figure, y: ?Figure,
   *            anew?: boolean}} Point
   * @typedef {{series: string, colour: string, text: string, isDrift: boolean,
   *            from: [number, number], to: [number, number]}} Mark
   * @typedef {{kind: "bars" | "scatter" | "lines", xTitle: string, yTitle: ?string, logX: boolean,
   *            logY: boolean, dates: boolean, points: Point[], marks: Mark[]}} Spec
   * @typedef {{type: string, height: number, data: object, options: object}} Layout
   */

  const CROWDED = 40; // points on a line, above which they are not drawn one by one

  /** @type {(name: string) => string} */
  const themeColour = (name) => getComputedStyle(document.body).getPropertyValue(name).trim();

  /** @type {(value: number) => string} */
  const show = (value) => value.toLocaleString(
    "en", Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });

  /** @type {(figure: Figure) => string} */
  const showWithInterval = ({ value, low, high }) =>
    low === null ? show(value) : `${show(value)} (95%: ${show(low)} to ${show(high)})`;

  /** @type {(values: string[]) => string[]} */
  const distinct = (values) => [...new Set(values)];

  /**
   * An axis from zero that has room for every interval.
   * @param {string} title
   * @param {Figure[]} figures
   */
  function valueAxis(title, figures) {
    return {
      type: "linear",
      suggestedMin: Math.min(0, ...figures.map((figure) => figure.low ?? figure.value)),
      suggestedMax: Math.max(0, ...figures.map((figure) => figure.high ?? figure.value)),
      title: { display: true, text: title },
      grid: { color: themeColour("--line"), drawBorder: false },
      ticks: { maxTicksLimit: 6, maxRotation: 0 },
    };
  }

  /** @type {(spec: Spec) => Layout} */
  function barLayout({ points, xTitle }) {
    const isGrouped = points[0].group !== null;
    const labels = distinct(points.map((point) => point.group ?? point.series));
    const sets = isGrouped
      ? distinct(points.map((point) => point.series)).map((series) =>
        points.filter((point) => point.series === series))
      : [points];
    const datasets = sets.map((members) => ({
      label: members[0].series,
      data: members.map((point) => ({ x: point.x.value, y: point.group ?? point.series, point })),
      backgroundColor: isGrouped ? members[0].colour : members.map((point) => point.colour),
      borderRadius: 3,
    }));
    return {
      type: "bar",
      height: isGrouped ? 100 + labels.length * (14 + 14 * sets.length) : 60 + labels.length * 30,
      data: { labels, datasets },
      options: {
        indexAxis: "y",
        layout: { padding: { right: 44 } },
        scales: {
          x: valueAxis(xTitle, points.map((point) => point.x)),
          y: { grid: { display: false }, ticks: { autoSkip: false, color: themeColour("--text") } },
        },
      },
    };
  }

  /** @type {(spec: Spec) => Layout} */
  function scatterLayout({ points, xTitle, yTitle }) {
    const datasets = points.map((point) => ({
      label: point.series,
      data: [{ x: point.x.value, y: point.y.value, point }],
      backgroundColor: point.colour,
      pointRadius: 6,
      pointHoverRadius: 8,
      clip: false,
    }));
    return {
      type: "scatter",
      height: 340 + 6 * points.length,
      data: { datasets },
      options: {
        layout: { padding: { top: 8, right: 8 } },
        scales: {
          x: valueAxis(xTitle, points.map((point) => point.x)),
          y: valueAxis(yTitle, points.map((point) => point.y)),
        },
      },
    };
  }

  /** @type {(seconds: number) => string} */
  const showDate = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 16).replace("T", " ");

  /**
   * An axis that is labelled at the powers of ten.
   * @param {string} title
   * @param {Figure[]} figures
   */
  function logAxis(title, figures) {
    const values = figures.map((figure) => figure.value).filter((value) => value > 0);
    const [least, most] = [Math.floor(Math.log10(Math.min(...values))), Math.ceil(Math.log10(Math.max(...values)))];
    const powers = Array.from({ length: most - least + 1 }, (_, i) => ({ value: 10 ** (least + i) }));
    return {
      type: "logarithmic",
      min: 10 ** least,
      max: 10 ** most,
      title: { display: true, text: title },
      grid: { color: themeColour("--line"), drawBorder: false },
      afterBuildTicks: (axis) => (axis.ticks = powers),
      ticks: { maxRotation: 0, callback: show },
    };
  }

  /** @type {(title: string, figures: Figure[]) => object} */
  function dateAxis(title, figures) {
    const times = figures.map((figure) => figure.value);
    const [min, max] = [Math.min(...times), Math.max(...times)];
    const [from, to] = max - min > 4 * 86400 ? [0, 10] : [5, 16];
    return {
      type: "linear",
      min: min === max ? min - 3600 : min,
      max: min === max ? max + 3600 : max,
      title: { display: true, text: title },
      grid: { display: false },
      ticks: { count: 4, maxRotation: 0, callback: (value) => showDate(value).slice(from, to) },
    };
  }

  /** @type {(mark: Mark) => object} */
  function markDataset(mark) {
    const ends = mark.isDrift ? [mark.from, mark.to] : [mark.to];
    return {
      mark,
      data: ends.map(([x, y]) => ({ x, y })),
      backgroundColor: mark.colour,
      borderColor: themeColour("--text"),
      borderWidth: 1.5,
      borderDash: [5, 4],
      pointStyle: mark.isDrift ? "rectRot" : "triangle",
      pointRotation: mark.to[1] < mark.from[1] ? 180 : 0,
      pointRadius: mark.isDrift ? 4 : 8,
      pointHoverRadius: 10,
      showLine: true,
      clip: false,
      order: -1,
    };
  }

  /** @type {(spec: Spec) => Layout} */
  function lineLayout({ points, marks, xTitle, yTitle, logX, logY, dates }) {
    const datasets = distinct(points.map((point) => point.series)).map((series) => {
      const members = points.filter((point) => point.series === series);
      return {
        label: series,
        data: members.map((point) => ({ x: point.x.value, y: point.y.value, point })),
        backgroundColor: members[0].colour,
        borderColor: members[0].colour,
        borderWidth: 2,
        pointRadius: members.length > CROWDED ? 0 : 3,
        pointHitRadius: 4,
        segment: { borderColor: ({ p1DataIndex }) => (members[p1DataIndex].anew ? "transparent" : undefined) },
        showLine: true,
        clip: false,
      };
    });
    const across = dates ? dateAxis : logX ? logAxis : valueAxis;
    return {
      type: "scatter",
      height: 320 + 8 * datasets.length,
      data: { datasets: [...datasets, ...marks.map(markDataset)] },
      options: {
        layout: { padding: { top: 8, right: 8 } },
        scales: {
          x: across(xTitle, points.map((point) => point.x)),
          y: (logY ? logAxis : valueAxis)(yTitle, points.map((point) => point.y)),
        },
      },
    };
  }

  /**
   * A line with a cap at each end, either level or upright.
   * @param {CanvasRenderingContext2D} context
   * @param {[number, number]} from
   * @param {[number, number]} to
   * @param {boolean} isLevel
   */
  function drawWhisker(context, from, to, isLevel) {
    const [capX, capY] = isLevel ? [0, 3] : [3, 0];
    context.beginPath();
    context.moveTo(...from);
    context.lineTo(...to);
    for (const [x, y] of [from, to]) {
      context.moveTo(x - capX, y - capY);
      context.lineTo(x + capX, y + capY);
    }
    context.stroke();
  }

  /**
   * Adds a point's intervals and, behind a bar, its value.
   * @param {Chart} chart
   * @param {{x: number, y: number}} place
   * @param {Point} point
   */
  function annotate({ ctx: context, scales }, place, { x, y }) {
    const across = (value) => scales.x.getPixelForValue(value);
    const up = (value) => scales.y.getPixelForValue(value);
    if (x.low !== null) {
      drawWhisker(context, [across(x.low), place.y], [across(x.high), place.y], true);
    }
    if (y === null) {
      context.fillText(show(x.value), across(Math.max(0, x.high ?? x.value)) + 6, place.y);
    } else if (y.low !== null) {
      drawWhisker(context, [place.x, up(y.low)], [place.x, up(y.high)], false);
    }
  }

  /**
   * The intervals of a crowded line, as a band around it.
   * @param {Chart} chart
   * @param {Point[]} points
   */
  function drawBand({ ctx: context, scales }, points) {
    context.save();
    context.globalAlpha = 0.2;
    context.fillStyle = points[0].colour;
    context.beginPath();
    points.forEach((point, i) => {
      const before = points[i - 1];
      if (before && !point.anew && point.y.low !== null && before.y.low !== null) {
        const corners = [[before, "low"], [point, "low"], [point, "high"], [before, "high"]]
          .map(([{ x, y }, end]) => [scales.x.getPixelForValue(x.value), scales.y.getPixelForValue(y[end])]);
        context.moveTo(...corners[3]);
        corners.forEach((corner) => context.lineTo(...corner));
      }
    });
    context.fill();
    context.restore();
  }

  const annotations = {
    id: "annotations",
    /** @param {Chart} chart */
    afterDatasetsDraw(chart) {
      const context = chart.ctx;
      context.save();
      context.strokeStyle = context.fillStyle = themeColour("--text");
      context.font = `12px ${Chart.defaults.font.family}`;
      context.textBaseline = "middle";
      chart.data.datasets.forEach((dataset, index) => {
        if (!chart.isDatasetVisible(index) || dataset.mark) {
          return;
        }
        if (dataset.showLine && dataset.data.length > CROWDED) {
          drawBand(chart, dataset.data.map(({ point }) => point));
        } else {
          context.strokeStyle = dataset.borderColor ?? themeColour("--text");
          chart.getDatasetMeta(index).data.forEach((element, i) =>
            annotate(chart, element, dataset.data[i].point));
        }
      });
      context.restore();
    },
  };

  /** @type {(spec: Spec, point: Point) => string} */
  const describe = ({ dates }, { series, x, y }) =>
    `${series}: ${dates ? showDate(x.value) : showWithInterval(x)}${y ? `; ${showWithInterval(y)}` : ""}`;

  /**
   * @param {HTMLElement} figure
   * @returns {() => void} what removes the chart again
   */
  function draw(figure) {
    /** @type {Spec} */
    const spec = JSON.parse(figure.querySelector(".chart-data").textContent);
    const layouts = { bars: barLayout, scatter: scatterLayout, lines: lineLayout };
    const { type, height, data, options } = layouts[spec.kind](spec);
    const frame = figure.appendChild(document.createElement("div"));
    frame.className = "canvas";
    frame.style.height = `${height}px`;
    const canvas = frame.appendChild(document.createElement("canvas"));
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", [spec.xTitle, ...spec.points.slice(-CROWDED).map((point) => describe(spec, point)),
      ...spec.marks.map((mark) => mark.text)].join(". "));
    const plugins = {
      legend: {
        display: spec.kind !== "bars" || spec.points[0].group !== null,
        position: "bottom",
        labels: { usePointStyle: true, boxWidth: 8, boxHeight: 8, filter: ({ text }) => text !== undefined },
      },
      tooltip: {
        callbacks: {
          title: ([item]) => (spec.kind === "lines" && item.raw.point?.group) || "",
          label: (item) => item.dataset.mark?.text.match(/.{1,45}(?: |$)/g) ?? describe(spec, item.raw.point),
        },
      },
    };
    const chart = new Chart(canvas, {
      type,
      data,
      options: { ...options, plugins, animation: false, maintainAspectRatio: false, locale: "en" },
      plugins: [annotations],
    });
    return () => {
      chart.destroy();
      frame.remove();
    };
  }

  /** @type {Array<() => void>} */
  let removers = [];

  function drawAll() {
    removers.forEach((remove) => remove());
    Chart.defaults.color = themeColour("--muted");
    Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
    const figures = [...document.querySelectorAll("figure.chart")];
    figures.forEach((figure) => (figure.hidden = false));
    removers = figures.map(draw);
  }

  drawAll();
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
})();
