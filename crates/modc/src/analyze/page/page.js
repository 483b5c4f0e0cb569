"use strict";
// Shows the explanation of the chosen call. Data only ever becomes text nodes.
const { kinds, run, first } = document.body.dataset;
const runs = document.querySelectorAll(".calls");
const panel = document.getElementById("explanation");
const files = new Map([...document.querySelectorAll(".file")].map((file) => [file.dataset.path, file]));
let chosen = -1;
// The places on the chosen call's chains.
let passed = [];

// Gives the text of a script element to `use`: at once, unless it has to be unpacked.
function read(script, use) {
  if (script.type !== "application/zlib") return use(script.textContent);
  const bytes = Uint8Array.from(atob(script.textContent), (letter) => letter.charCodeAt(0));
  new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text().then(use);
}

// Calls `then` once a file has its lines. They are HTML in which the source's own text is escaped.
function load(file, then) {
  const script = file.querySelector(".code > script");
  if (!script) return then();
  read(script, (html) => {
    if (script.isConnected) script.parentElement.innerHTML = html;
    mark("on-path", passed.map(lineAt));
    then();
  });
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children.flat(2).filter(Boolean));
  return made;
}

// A sentence, with code between its backticks.
const prose = (text) => text.split("`").map((part, index) => (index % 2 ? element("code", "", part) : part));
const sentence = (text) => prose(text[0].toUpperCase() + text.slice(1) + ".");
const tag = (kind) => element("span", `tag ${kind}`, kind);
const more = (count, what) =>
  count > 0 && element("p", "quiet", prose(`\`modc explain --all\` shows ${count} more ${what}.`));

const parts = (at) => /^(.*):(\d+):\d+$/s.exec(at);
const fileAt = (at) => files.get(parts(at)[1]);
const lineAt = (at) => fileAt(at)?.querySelector(".code").children[parts(at)[2] - 1];

function mark(className, targets) {
  document.querySelectorAll(`.${className}`).forEach((old) => old.classList.remove(className));
  targets.forEach((target) => target?.classList.add(className));
}

function reveal(target) {
  target.closest(".file").open = true;
  const [box, view] = [target, document.querySelector("main")].map((it) => it.getBoundingClientRect());
  if (box.top < view.top || box.bottom > view.bottom) target.scrollIntoView({ block: "center" });
}

function visit(at) {
  load(fileAt(at), () => {
    mark("lit", [lineAt(at)]);
    if (lineAt(at)) reveal(lineAt(at));
  });
}

function place(at) {
  const link = element("a", "place", at);
  link.href = "#";
  link.onmouseenter = () => mark("lit", [lineAt(at)]);
  link.onclick = (event) => {
    event.preventDefault();
    visit(at);
  };
  return link;
}

function steps(path, title) {
  const step = ({ at, text }) =>
    element("li", "", at ? place(at) : element("span", ""), element("span", "", prose(text)));
  return path.length > 0 && [title && element("h3", "", title), element("ol", "steps", path.map(step))];
}

function details(className, open, summary, ...children) {
  return Object.assign(element("details", className, element("summary", "", summary), ...children), { open });
}

function target(it, open) {
  const summary = [element("b", "", prose(it.title)), element("span", "outcome", ": ", prose(it.outcome))];
  const note = it.note && element("p", "quiet", sentence(it.note));
  return details(`target ${it.inlined ? "inlined" : "direct"}`, open, summary, steps(it.path), note);
}

function unknown(it) {
  const summary = [element("b", "", "unknown"), ": ", prose(it.cause)];
  const change = it.change && element("p", "help", sentence(it.change));
  const paths = [steps(it.escape, "How it escapes"), steps(it.path, "How the unknown gets here")];
  return details("target indirect", true, summary, ...paths, change);
}

function copy(it, index) {
  const few = it.targets.length + (it.unknown ? 3 : 0) <= 3;
  return details(
    "copy",
    index === 0,
    [tag(it.kind), "in ", prose(it.title)],
    it.notes.map((note) => element("p", "quiet", sentence(note))),
    it.unknown && unknown(it.unknown),
    it.targets.map((each, position) => target(each, few || (position === 0 && !it.unknown))),
    more(it.more_targets, "of its targets"),
  );
}

function choose(index) {
  if (!kinds[index]) return;
  chosen = index;
  read(runs[Math.floor(index / run)], (text) => {
    const call = JSON.parse(text)[index % run];
    load(fileAt(call.at), () => index === chosen && show(call, document.getElementById(`call-${index}`)));
  });
}

function show(call, link) {
  const content = [
    element("h2", "", tag(call.kind), element("code", "", call.at)),
    element("p", "", sentence(call.summary)),
    call.help.map((help) => element("p", "help", sentence(help))),
    call.notes.map((note) => element("p", "quiet", sentence(note))),
    call.copies.map(copy),
    more(call.more_copies, "of its copies"),
  ];
  panel.replaceChildren(element("div", "", ...content));
  panel.scrollTop = 0;
  const pathsOf = (it) => [it.unknown?.escape, it.unknown?.path, ...it.targets.map((each) => each.path)];
  passed = call.copies.flatMap(pathsOf).flat().map((step) => step?.at).filter(Boolean);
  mark("on-path", passed.map(lineAt));
  mark("chosen", [link]);
  mark("lit", []);
  if (link) reveal(link);
}

// The first call of a kind after the chosen one, going round at the end.
function next(kind) {
  const after = kinds.indexOf(kind, chosen + 1);
  return after >= 0 ? after : kinds.indexOf(kind);
}

const linked = () => Number(/^#call-(\d+)$/.exec(location.hash)?.[1] ?? -1);

document.addEventListener("click", (event) => {
  const clicked = event.target.closest(".call, [data-next]");
  if (!clicked) return;
  event.preventDefault();
  choose(clicked.dataset.next ? next(clicked.dataset.next) : Number(clicked.id.slice("call-".length)));
  history.replaceState(null, "", `#call-${chosen}`);
});
addEventListener("hashchange", () => choose(linked()));
files.forEach((file) => file.addEventListener("toggle", () => file.open && load(file, () => {})));
choose([linked(), parseInt(first)].find((index) => kinds[index]));
