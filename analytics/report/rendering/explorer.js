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

// For a table that is printed or copied, and so stands without its pickers.
function chosenIn(form) {
  const shown = [...form.querySelectorAll("label:not([hidden])")];
  return shown.map((own) => `. ${own.firstChild.textContent}: ${own.lastChild.selectedOptions[0].textContent}`).join("");
}

// `start` gets an explorer's element and data. It returns a function that shows the choices, and gives rows to copy.
function explore(kind, start) {
  for (const explorer of document.querySelectorAll(`.explorer[data-kind="${kind}"]`)) {
    const form = explorer.querySelector("form");
    const button = form.querySelector(".copy");
    const label = button.textContent;
    let show, shown;
    const update = () => {
      show ??= start(explorer, JSON.parse(explorer.querySelector(":scope > script").textContent));
      explorer.ariaBusy = "true";
      button.textContent = label;
      for (const line of explorer.querySelectorAll(".whose span")) line.textContent = chosenIn(form);
      const latest = (shown = Promise.allSettled([shown]).then(() => show(Object.fromEntries(new FormData(form)))));
      latest.then(() => latest === shown && (explorer.ariaBusy = "false"));
    };
    for (const line of explorer.querySelectorAll(".whose span")) line.textContent = chosenIn(form);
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
