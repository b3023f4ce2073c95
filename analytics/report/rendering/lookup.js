// Shows the rows of a table that match the choices.
explore("lookup", (explorer, data) => {
  const loading = unpacked(data.cells).then((bytes) => JSON.parse(new TextDecoder().decode(bytes)));
  const head = [...explorer.querySelectorAll("th")].map((cell) => cell.textContent);
  const most = 500;
  return async (choices) => {
    const { keys, rows, numbers } = await loading;
    const found = [...rows.keys()].filter((at) => Object.values(choices).every((own, key) => !own || own === keys[at][key]));
    const shown = found.slice(0, most).map((own) => row(rows[own].map((text, at) => element("td", text, data.styles[at]))));
    explorer.querySelector("tbody").replaceChildren(...shown);
    const cut = found.length > most ? `These are the first ${most} of ${found.length} rows. Copying gives them all.` : "";
    explorer.querySelector(".answer").textContent = cut;
    const why = data.empty.replace(/{(\w+)}/g, (_, name) => choices[name]);
    const caption = found.length ? [data.reading, data.captions[choices.cohort]] : [why];
    explorer.querySelector("figcaption").textContent = caption.filter(Boolean).join(" ");
    return [head, ...found.map((own) => rows[own].map((text, at) => (numbers[at] ? (numbers[at][own] ?? NaN) : text)))];
  };
});
