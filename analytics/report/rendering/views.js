// Shows the table, and any chart, that was made for each combination of the choices.
explore("views", (explorer, data) => {
  const loading = unpacked(data.views).then((bytes) => new Map(JSON.parse(new TextDecoder().decode(bytes))));
  const [table, picture] = [".table", ".plot"].map((kind) => explorer.querySelector(kind));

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
    table.querySelector("thead").replaceChildren(row(head.map((cell) => filled("th", cell))));
    table.querySelector("tbody").replaceChildren(...rows.map((cells) => row(cells.map((cell) => filled("td", cell)))));
    if (picture) {
      caption(picture, view.chart);
      await plot(picture.querySelector(".chart"), view.chart.figure);
    }
    return [head, ...rows].map((cells) => cells.map((cell) => cell.number ?? cell.text));
  };
});
