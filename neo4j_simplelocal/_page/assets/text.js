"use strict";

// Here, text from the graph only ever becomes textContent or the value of an attribute. Python escapes its own.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function counted(number) {
  return number.toLocaleString("en");
}

// A name stands apart from the words around it. Otherwise one that reads right to left would change their order.
function isolated(name, properties = {}) {
  const made = element("bdi", properties, undirected(name));
  made.toggleAttribute("data-short", name.length <= 24); // Such a one is not broken at its hyphens.
  return made;
}

function undirected(name) {
  return name.replace(/[\u202a-\u202e\u2066-\u2069]/g, "");
}

function inSentence(name) {
  return `\u2068${undirected(name)}\u2069`;
}

// Each name in a sentence stands between these two characters.
function sentence(text) {
  return text.split(/[\u2068\u2069]/).map((part, i) => (i % 2 ? isolated(part) : part));
}

function plain(text) {
  return text.replace(/[\u2068\u2069]/g, "");
}

function listed(names, most = Infinity) {
  const words = names.slice(0, most).flatMap((name, i) => [i ? ", " : "", isolated(name)]);
  return names.length > most ? [...words, ` and ${counted(names.length - most)} more`] : words;
}

// Without its hidden parts.
function shownText(part) {
  const copy = part.cloneNode(true);
  copy.querySelectorAll("[hidden]").forEach((hidden) => hidden.remove());
  copy.querySelectorAll("li").forEach((item) => item.append(" "));
  return copy.textContent.trim();
}

// The lines of what was asked, each with its heading.
function recordIn(id) {
  return [...document.querySelectorAll(`#${id} dt`)].map((heading) => [heading.textContent, heading.nextSibling.textContent]);
}

// Headings for properties that are not those of other columns, even to a reader that ignores case.
function distinctFrom(headings, properties) {
  const taken = new Set(headings.map((heading) => heading.toLowerCase()));
  return properties.map((name) => {
    while (taken.has(name.toLowerCase())) name += " (property)";
    taken.add(name.toLowerCase());
    return name;
  });
}

// For a search: without case or accents, and with the letters that have no accent to take off spelt plainly.
function folded(text) {
  const letters = { ß: "ss", æ: "ae", œ: "oe", ø: "o", đ: "d", ð: "d", þ: "th", ł: "l", ı: "i", ς: "σ" };
  const bare = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return bare.replace(/[^\0-\x7f]/g, (letter) => letters[letter] ?? letter);
}

// Make a group of buttons one stop for Tab, within which the arrow keys move. Call it again when they change.
function oneStop(group) {
  const usable = () => [...group.querySelectorAll("button:enabled")].filter((button) => button.offsetParent);
  const stopAt = (stop) => group.querySelectorAll("button").forEach((one) => (one.tabIndex = one === stop ? 0 : -1));
  stopAt(usable().find((button) => button === document.activeElement) ?? usable()[0]);
  group.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || isShortcut(event)) return;
    const buttons = usable();
    const next = buttons.at((buttons.indexOf(event.target) + step) % buttons.length);
    stopAt(next);
    next.focus();
    event.preventDefault();
  };
}

// Those are the browser's own.
function isShortcut(event) {
  return event.ctrlKey || event.metaKey || event.altKey;
}
