// What the matrix picker, the lookups and the views share. Users' text only ever enters the page as text.

function element(tag, text, className = "") {
  const made = document.createElement(tag);
  made.textContent = text;
  if (className) made.className = className;
  return made;
}

function row(cells) {
  const made = document.createElement("tr");
  made.append(...cells);
  return made;
}

async function unpacked(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

// Unlike navigator.clipboard, this needs no permission in a file opened from a disk.
function copy(text, button) {
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  button.textContent = document.execCommand("copy") ? "Copied" : "Copying was refused";
  document.removeEventListener("copy", fill);
}

// Numbers get the browser's decimal sign, and text that a spreadsheet would run gets an apostrophe.
function forSpreadsheet(rows) {
  const number = new Intl.NumberFormat(undefined, { useGrouping: false, maximumSignificantDigits: 15 });
  const cell = (value) => {
    if (typeof value === "number") return Number.isNaN(value) ? "" : number.format(value);
    const text = value.replace(/\s+/g, " ").trim();
    return /^[=+@"-]/.test(text) && !/^[+-][\d.,]+%?$/.test(text) ? `'${text}` : text;
  };
  return rows.map((cells) => cells.map(cell).join("\t")).join("\n");
}

// The choices at this moment: their values, their labels, and words for a table that is printed or copied.
// A choice that another rules out is reset first, so that the table, its label and the address all see the same.
function settled(form) {
  const selects = [...form.querySelectorAll("select")];
  for (const own of selects) {
    own.disabled = Object.entries(JSON.parse(own.dataset.onlyWith)).some(([name, value]) => form.elements[name].value !== value);
    if (own.disabled) own.selectedIndex = 0;
  }
  const [values, labels] = ["value", "textContent"].map((part) =>
    Object.fromEntries(selects.map((own) => [own.name, own.selectedOptions[0][part]])),
  );
  const offered = selects.filter((own) => !own.parentElement.hidden);
  return { values, labels, words: offered.map((own) => `. ${own.previousSibling.textContent}: ${labels[own.name]}`).join("") };
}

// `start` gets an explorer's element and data. It returns a function that shows the choices, and gives rows to copy.
// That function gets their values and labels, and must not read the form, which may have moved on.
function explore(kind, start) {
  for (const explorer of document.querySelectorAll(`.explorer[data-kind="${kind}"]`)) {
    const form = explorer.querySelector("form");
    const button = form.querySelector(".copy");
    const label = button.textContent;
    const name = (words) => explorer.querySelectorAll(".whose span").forEach((line) => (line.textContent = words));
    let show, shown;
    const update = () => {
      show ??= start(explorer, JSON.parse(explorer.querySelector(":scope > script").textContent));
      explorer.ariaBusy = "true";
      button.textContent = label;
      const { values, labels, words } = settled(form);
      const latest = (shown = Promise.allSettled([shown]).then(async () => {
        const rows = await show(values, labels);
        name(words);
        return rows;
      }));
      latest.then(() => latest === shown && (explorer.ariaBusy = "false"));
    };
    name(settled(form).words);
    form.addEventListener("change", update);
    button.addEventListener("click", async () => {
      if (!show) update();
      const rows = await shown;
      const above = [".whose", "h5", "figcaption"].map((own) => explorer.querySelector(`.table ${own}`)?.textContent);
      const build = document.querySelector("#build").textContent;
      copy(forSpreadsheet([...[...above, build].filter(Boolean).map((own) => [own]), [], ...rows]), button);
    });
    new IntersectionObserver((entries) => !show && entries.some((own) => own.isIntersecting) && update()).observe(explorer);
  }
}
