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

function plot(chart, figure) {
  const { data, layout } = structuredClone(figure);
  waiting.delete(chart);
  drawn.set(chart, figure);
  const width = chart.clientWidth || undefined;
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

document.getElementById("printing").addEventListener("click", ({ target: { name } }) => {
  if (name === "print") print();
  else if (name) {
    keepScroll();
    document.querySelectorAll("main > section > details").forEach((own) => (own.open = name === "open"));
    remember(document.getElementById("summary"));
  }
});
