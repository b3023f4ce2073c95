// Keeps the view in the address: #section?open=a,b&closed=c&section~2.cohort=2019-12-31
// Only what differs from the page as it was written is listed, so a plain #section is an address too.
const parts = [...document.querySelectorAll("section > details")];
const isOpenAtFirst = new Map(parts.map((own) => [own, own.open]));
const controls = new Map();
for (const control of document.querySelectorAll(".explorer select, .tabs")) {
  const [section, group] = [control.closest("section"), control.closest(".explorer, .tabs")];
  const groups = [...section.querySelectorAll(".explorer, .tabs")].filter((own) => own.closest("section") === section);
  const isTabs = control === group;
  const buttons = isTabs ? [...control.querySelectorAll(":scope > .choices > button")] : [];
  const options = isTabs ? buttons : [...control.options];
  // A choice is known by its label, since its place in the list may differ in the next build.
  const chosen = () => options.find((own) => own.selected || own.ariaPressed === "true").textContent;
  const choose = (label) => {
    const at = options.findIndex((own) => own.textContent === label);
    if (at < 0 || label === chosen()) return;
    if (isTabs) return showTab(control, at);
    control.selectedIndex = at;
    control.form.dispatchEvent(new Event("change"));
  };
  const name = `${section.id}~${groups.indexOf(group) + 1}.${isTabs ? "tab" : control.name}`;
  controls.set(name, { chosen, choose, first: chosen() });
}

function showTab(tabs, chosen) {
  tabs.querySelectorAll(":scope > .tab").forEach((tab, at) => tab.classList.toggle("away", at !== chosen));
  tabs.querySelectorAll(":scope > .choices > button").forEach((button, at) => (button.ariaPressed = at === chosen));
}

function openAround(section) {
  for (let own = section?.querySelector(":scope > details"); own; own = own.parentElement.closest("details")) own.open = true;
}

// The next Tab goes on from the heading, and a screen reader says where the link has led.
const focusOn = (section) => section.querySelector("summary, h2").focus({ preventScroll: true });

function addressOf(target) {
  const listed = new URLSearchParams();
  const changed = parts.filter((own) => own.open !== (isOpenAtFirst.get(own) || own.parentElement.contains(target)));
  for (const [name, isOpen] of [["open", true], ["closed", false]]) {
    const ids = changed.filter((own) => own.open === isOpen).map((own) => own.parentElement.id);
    if (ids.length) listed.set(name, ids.join(","));
  }
  for (const [name, { chosen, first }] of controls) if (chosen() !== first) listed.set(name, chosen());
  const query = String(listed).replace(/%2F|%2C|%7E/g, decodeURIComponent);
  return `#${target.id}${query && "?"}${query}`;
}

const keepScroll = () => history.replaceState({ scrollY }, "");

function remember(target) {
  const address = new URL(addressOf(target), location.href);
  if (address.hash !== location.hash) history.pushState({ scrollY }, "", address);
}

function restore() {
  const [id, query] = location.hash.slice(1).split("?");
  const listed = new URLSearchParams(query);
  const target = document.getElementById(new URLSearchParams(`id=${id}`).get("id"));
  const [open, closed] = ["open", "closed"].map((name) => listed.get(name)?.split(",") ?? []);
  for (const own of parts) {
    const { id: name } = own.parentElement;
    own.open = !closed.includes(name) && (isOpenAtFirst.get(own) || open.includes(name) || own.parentElement.contains(target));
  }
  for (const [name, { choose, first }] of controls) choose(listed.get(name) ?? first);
  if (target?.matches("section")) focusOn(target);
  if (history.state) scrollTo(0, history.state.scrollY);
  else if (target) target.scrollIntoView();
  else scrollTo(0, 0);
}

document.addEventListener("click", (event) => {
  const [link, heading, tab] = ['a[href^="#"]', "summary", ".tabs > .choices > button"].map((own) => event.target.closest(own));
  if (!(link || heading || tab) || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  keepScroll();
  const target = link ? document.getElementById(link.getAttribute("href").slice(1)) : event.target.closest("section");
  if (heading) heading.parentElement.open = !heading.parentElement.open;
  if (tab) showTab(tab.closest(".tabs"), [...tab.parentElement.children].indexOf(tab));
  if (link) {
    link.closest(":popover-open")?.hidePopover();
    openAround(target);
    focusOn(target);
    target.scrollIntoView();
  }
  remember(target);
});
document.addEventListener("change", (event) => (keepScroll(), remember(event.target.closest("section"))));

history.scrollRestoration = "manual";
addEventListener("scrollend", keepScroll);
addEventListener("popstate", restore);
// The pickers have been set up by then.
addEventListener("DOMContentLoaded", restore);
