// Shows the table, and any chart, that was made for each combination of the choices.
// A row is a name and figures, and only their numbers are copied, since a spreadsheet misreads text.
explore("views", (explorer, data) => {
  const loading = unpacked(data.views).then((bytes) => new Map(JSON.parse(new TextDecoder().decode(bytes))));
  const [table, picture, lead] = [".table", ".plot", ".lead"].map((kind) => explorer.querySelector(kind));

  function caption(figure, { title, reading }) {
    figure.querySelector("h5").textContent = title;
    figure.querySelector("figcaption").textContent = reading;
  }

  function filled(tag, { text, style, count }) {
    const made = element(tag, text, style);
    if (count) made.append(element("small", count));
    return made;
  }

  return async (choices) => {
    const view = (await loading).get(Object.values(choices).join(" "));
    const { head, rows } = view.table;
    caption(table, view.table);
    if (lead) lead.textContent = view.lead;
    table.querySelector("thead").replaceChildren(row(head.map((cell) => filled("th", cell))));
    table.querySelector("tbody").replaceChildren(...rows.map((cells) => row(cells.map((cell) => filled("td", cell)))));
    if (picture) {
      caption(picture, view.chart);
      await plot(picture.querySelector(".chart"), view.chart.figure);
    }
    const block = (corner, figure) => [
      [corner, ...head.slice(1).map((cell) => cell.text)],
      ...rows.map(([name, ...cells]) => [name.text, ...cells.map((cell) => figure(cell) ?? NaN)]),
    ];
    const kinds = [...new Set(rows.flat().flatMap((cell) => Object.keys(cell.apart)))];
    return [...block(head[0].text, (cell) => cell.number), ...kinds.flatMap((kind) => [[], ...block(kind, (cell) => cell.apart[kind])])];
  };
});
