// Sums the chosen matrix from a rater's counts, and gives each cell's explain command. picker.py packs the counts.

async function columnsOf(cut) {
  const bytes = await unpacked(cut.cells);
  const [obligors, exposure] = [0, 1].map((at) => new Float64Array(bytes, 8 * cut.length * at * cut.isWeighted, cut.length));
  const keys = ["segment", "isSnapshot", "horizon", "cohort", "start", "end"].map((name, at) => [
    name,
    new Uint16Array(bytes, cut.length * (8 + 8 * cut.isWeighted + 2 * at), cut.length),
  ]);
  return { obligors, exposure, ...Object.fromEntries(keys) };
}

const sum = (numbers) => numbers.reduce((total, own) => total + own, 0);

// The labels of the rows and the columns, and a matrix of sums for each chosen cohort that has obligors.
function byCohort(data, columns, segment, choices) {
  const { labels, of } = data.groupings[choices.grouping] ?? { labels: data.grades, of: data.grades.map((_, at) => at) };
  const outcomes = { snapshot: [], withdrawal_adjusted: ["DEFAULT"], regulatory: ["DEFAULT", "EXIT"] }[choices.convention];
  const starts = outcomes.length ? labels.slice(0, Math.max(...of.slice(0, data.performing)) + 1) : labels;
  const ends = [...starts, ...outcomes];
  const endOf = [...of, starts.length, starts.length + 1];
  const isChosen = data.cohorts.map(
    (day, at) => choices.first <= day && day <= choices.last && ["all", data.phases[at]].includes(choices.phase),
  );
  const horizon = data.horizons.indexOf(Number(choices.horizon));
  const weights = choices.by === "exposure" ? columns.exposure : columns.obligors;
  const cohorts = [];
  for (let at = 0; at < weights.length; at++) {
    if (columns.segment[at] !== segment || columns.horizon[at] !== horizon || !isChosen[columns.cohort[at]]) continue;
    if (columns.isSnapshot[at] !== Number(!outcomes.length) || endOf[columns.end[at]] >= ends.length) continue;
    const cells = (cohorts[columns.cohort[at]] ??= starts.map(() => ends.map(() => 0)));
    cells[of[columns.start[at]]][endOf[columns.end[at]]] += weights[at];
  }
  return { starts, ends, days: data.cohorts.filter((_, at) => cohorts[at]), cohorts: cohorts.filter(Boolean) };
}

// For each cell, its share of the row and the figure under that: the sum, or the shares' standard deviation.
function figuresOf({ starts, ends, cohorts }, isMean) {
  return starts.map((_, start) => {
    const filled = cohorts.map((cells) => cells[start]).filter((cells) => sum(cells) > 0);
    const totals = filled.map(sum);
    const cells = ends.map((_, end) => {
      const total = sum(filled.map((own) => own[end]));
      if (!isMean) return { total, share: total / sum(totals), under: total };
      const shares = filled.map((own, at) => own[end] / totals[at]);
      const share = sum(shares) / shares.length;
      const variance = shares.length > 1 ? sum(shares.map((own) => (own - share) ** 2)) / (shares.length - 1) : NaN;
      return { total, share, under: Math.sqrt(variance) };
    });
    return { cells, total: sum(totals) };
  });
}

function shellWord(text) {
  if (/^[\w.:/-]+$/.test(text)) return text;
  return /["$`\\!%]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

function command(options) {
  const frozen = location.pathname.match(/\/frozen\/([^/]+)\/report\.html$/);
  const given = Object.entries({ ...options, frozen: frozen && decodeURIComponent(frozen[1]) }).filter(([, own]) => own);
  return ["notchwork explain", ...given.map(([name, value]) => `--${name}=${shellWord(value)}`)].join(" ");
}

function heatMap(data, { starts, ends }, figures, { by, figure }) {
  const style = by === "exposure" ? { notation: "compact", maximumSignificantDigits: 3 } : {};
  const amount = new Intl.NumberFormat("en-US", style).format;
  const deviation = (own) => (Number.isNaN(own) ? "" : `(${(100 * own).toFixed(1)})`);
  const shown = [...ends.keys()].filter((at) => at >= starts.length || figures[at].total || figures.some((own) => own.cells[at].total));
  const cell = (start, end) => {
    const { total, share, under } = figures[start].cells[end];
    const percent = share < 0.0005 ? "<0.1" : (100 * share).toFixed(1);
    const made = element("td", total ? percent : figures[start].total ? "" : "\u2013");
    if (total) made.append(element("small", figure === "mean" ? deviation(under) : amount(under)));
    if (total) made.classList.add(`shade${data.shades.filter((own) => own < share).length}`);
    made.classList.toggle("diagonal", start === end);
    Object.assign(made.dataset, { from: starts[start], to: ends[end] });
    made.tabIndex = -1;
    return made;
  };
  const head = [element("th", "From \\ to", "label"), ...shown.map((at) => element("th", ends[at])), element("th", "Total")];
  const body = shown
    .filter((at) => at < starts.length)
    .map((at) => [element("td", starts[at], "label"), ...shown.map((end) => cell(at, end)), element("td", amount(figures[at].total), "total")]);
  if (body.length) body[0][1].tabIndex = 0;
  return { head: body.length ? [row(head)] : [], body: body.map(row), isDense: shown.length > 14 };
}

// The first of the choices that leaves nothing.
function whyEmpty(data, columns, choices) {
  if (choices.first > choices.last) return "The first cohort that you chose comes after the last one.";
  const horizon = data.horizons.indexOf(Number(choices.horizon));
  const followed = [...new Set(columns.cohort.filter((_, at) => columns.horizon[at] === horizon))].sort((a, b) => a - b);
  const chosen = followed.filter((at) => choices.first <= data.cohorts[at] && data.cohorts[at] <= choices.last);
  const latest = followed.length ? ` The latest that has is that of ${data.cohorts[followed.at(-1)]}.` : "";
  if (!chosen.length) return `No chosen cohort has been followed for ${choices.horizon} months.${latest}`;
  if (!chosen.some((at) => ["all", data.phases[at]].includes(choices.phase))) return `No chosen cohort ends in a ${choices.phase} year.`;
  return choices.segment === "0/0" ? "These cohorts have no obligor under this convention." : "These cohorts have no obligor in this segment.";
}

function readingOf(data, { days }, figures, choices) {
  if (!sum(figures.map((own) => own.total))) return "No obligor in these cohorts has an exposure.";
  const total = Math.round(sum(figures.map((own) => own.total))).toLocaleString("en-US");
  const size = choices.by === "exposure" ? `An exposure at the start of ${total}` : `${total} obligors`;
  const cohorts = days.length > 1 ? `${days.length} cohorts from ${days[0]} to ${days.at(-1)}` : `the cohort of ${days[0]}`;
  const mean = "Each cell is the mean of the cohorts' percentages, above their standard deviation.";
  const pooled = choices.by === "exposure" ? data.reading.replace("count", "amount") : data.reading;
  const parts = [data.conventions[choices.convention], `${size} over ${cohorts}.`, choices.figure === "mean" ? mean : pooled];
  return [...parts, choices.by === "exposure" && data.unweighted].filter(Boolean).join(" ");
}

// The arrow keys move among the cells, and the one with the focus shows its command.
function followFocus(explorer, build, commandFor) {
  const [body, answer] = ["tbody", ".answer"].map((own) => explorer.querySelector(own));
  body.addEventListener("focusin", ({ target }) => {
    for (const cell of body.querySelectorAll('[tabindex="0"]')) Object.assign(cell, { tabIndex: -1, ariaSelected: null });
    Object.assign(target, { tabIndex: 0, ariaSelected: "true" });
    const [code, button] = [element("code", commandFor(target.dataset)), element("button", "Copy the command")];
    button.addEventListener("click", () => copy(code.textContent, button));
    const later = code.textContent.includes(" --frozen=") ? "" : ` Once build ${build} is replaced, add --frozen and its name.`;
    answer.replaceChildren(`This lists the cell's obligors, from the folder of the settings.${later}`, code, button);
  });
  body.addEventListener("keydown", (event) => {
    const [down, right] = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key] ?? [];
    if (down === undefined) return;
    event.preventDefault();
    body.rows[event.target.parentElement.sectionRowIndex + down]?.cells[event.target.cellIndex + right]?.focus();
  });
}

explore("matrix", (explorer, data) => {
  const part = (selector) => explorer.querySelector(selector);
  const loading = [];
  let options;
  part("table").role = "grid";
  followFocus(explorer, data.build, ({ from, to }) => command({ ...options, from, to }));
  return async (choices, labels) => {
    const [at, segment] = choices.segment.split("/").map(Number);
    const columns = await (loading[at] ??= columnsOf(data.cuts[at]));
    const matrix = byCohort(data, columns, segment, choices);
    const figures = figuresOf(matrix, choices.figure === "mean");
    const { head, body, isDense } = heatMap(data, matrix, figures, choices);
    const unless = (name, usual) => choices[name] !== usual && choices[name];
    const cuts = [at && labels.segment, unless("phase", "all") && `${choices.phase} years`];
    cuts.push(choices.grouping && `by ${labels.grouping}`, unless("by", "number") && "by exposure");
    const title = [`${labels.convention} matrix`, labels.horizon, ...cuts].filter(Boolean).join(", ");
    const reading = matrix.days.length ? readingOf(data, matrix, figures, choices) : whyEmpty(data, columns, choices);
    options = {
      portfolio: data.portfolio,
      rater: data.rater !== data.portfolio && data.rater,
      convention: choices.convention,
      horizon: choices.horizon,
      "cohort-from": matrix.days[0],
      "cohort-to": matrix.days.at(-1),
      phase: unless("phase", "all"),
      "segment-type": data.cuts[at].type,
      segment: data.cuts[at].segments[segment],
      grouping: choices.grouping,
      by: unless("by", "number"),
    };
    part("h5").textContent = title;
    part("figcaption").textContent = reading;
    part("figure").classList.toggle("dense", isDense);
    part("thead").replaceChildren(...head);
    part("tbody").replaceChildren(...body);
    part(".answer").textContent = body.length ? "Choose a cell, and you get the command that lists its obligors." : "";
    const block = (corner, name) => [
      [],
      [corner, ...matrix.ends],
      ...figures.map(({ cells }, start) => [matrix.starts[start], ...cells.map((own) => own[name])]),
    ];
    const corners = choices.figure === "mean" ? ["Mean", "Standard deviation"] : ["Probability", labels.by];
    return [...block(corners[0], "share").slice(1), ...block(corners[1], "under")];
  };
});
