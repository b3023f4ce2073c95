// Draws a chart only once it comes into view or is printed, and fits it to a narrow screen.
const template = { layout: { ...JSON.parse(document.getElementById("theme").textContent), dragmode: false } };
const waiting = new Set(document.querySelectorAll(".chart"));
const drawn = new Map();

// A legend has no room beside the chart on a phone, and long labels would leave the chart none.
function fitted(layout) {
  if (innerWidth > 600 || document.body.classList.contains("paper")) return layout;
  if (layout.legend?.orientation === "v") layout.legend = { font: { size: 10 } };
  const names = layout.yaxis?.categoryarray;
  if (names) Object.assign(layout.yaxis, { tickvals: names, ticktext: names.map((own) => own.replace(/(.{14,}?) (?=.{5})/, "$1<br>")) });
  if (names) Object.assign(layout, { height: layout.height + 12 * names.length }).yaxis.tickfont = { size: 10 };
  return layout;
}

// A triangle of plots that share their axes becomes rows of plots with their own, where each would be too small.
function unfolded({ data, layout }, width) {
  if (!(width / layout.grid?.columns < 95) || document.body.classList.contains("paper")) return { data, layout };
  const shared = { ...layout };
  const columns = Math.max(Math.floor(width / 170), 1);
  const rows = Math.ceil(data.length / columns);
  data.forEach((trace, at) => {
    for (const axis of ["xaxis", "yaxis"]) {
      const number = at ? at + 1 : "";
      layout[axis + number] = { ...structuredClone(shared[axis + trace[axis].slice(1)]), automargin: false };
      trace[axis] = axis[0] + number;
    }
  });
  const grid = { rows, columns, pattern: "independent", xgap: 0.36, ygap: 0.3 };
  return { data, layout: { ...layout, grid, height: 180 * rows, margin: { l: 56 } } };
}

function plot(chart, figure) {
  const width = chart.clientWidth || undefined;
  const { data, layout } = unfolded(structuredClone(figure), width);
  waiting.delete(chart);
  drawn.set(chart, figure);
  chart.dataset.width = width;
  chart.style.height = `${fitted(layout).height}px`;
  return Plotly.react(chart, data, { ...layout, width, template }, { displayModeBar: false, showTips: false });
}

function draw(chart) {
  if (chart.closest("details:not([open]), .away")) return;
  if (waiting.has(chart)) plot(chart, JSON.parse(chart.nextElementSibling.textContent));
  else if (Number(chart.dataset.width) !== chart.clientWidth) plot(chart, drawn.get(chart));
}

const watcher = new IntersectionObserver(
  (entries) => entries.forEach((entry) => entry.isIntersecting && draw(entry.target)),
  { rootMargin: "400px" },
);
waiting.forEach((chart) => watcher.observe(chart));
addEventListener("resize", () => matchMedia("print").matches || [...drawn.keys()].forEach(draw));
addEventListener("beforeprint", () => {
  document.body.classList.add("paper");
  document.querySelectorAll(".chart").forEach(draw);
});
addEventListener("afterprint", () => {
  document.body.classList.remove("paper");
  [...drawn.keys()].forEach(draw);
});

// A table that is scrolled sideways keeps the one or two columns that name its rows, if they leave room for figures.
function pinNames({ target: box }) {
  if (!box.matches?.(".scroll")) return;
  const [first, second] = box.querySelector("tr")?.cells ?? [];
  if (!second) return;
  const room = 0.65 * box.clientWidth - first.offsetWidth;
  const isName = !second.matches(".number, .heat *, .lights *");
  box.classList.toggle("pin-first", box.scrollLeft > 0 && room > 0);
  box.classList.toggle("pin-second", box.scrollLeft > 0 && isName && room > second.offsetWidth);
  box.style.setProperty("--first-width", `${first.getBoundingClientRect().width}px`);
}
document.addEventListener("scroll", pinNames, true);

document.getElementById("printing").addEventListener("click", ({ target: { name } }) => {
  if (name === "print") print();
  else if (name) {
    keepScroll();
    document.querySelectorAll("main > section > details").forEach((own) => (own.open = name === "open"));
    remember(document.getElementById("summary"));
  }
});
