
// The explorer's page. The kernel describes the controls and draws the pictures.
const REST_MS = 250; // the formula is asked for once the controls have rested this long
const PLAY_MS = 90;
const PATIENCE_MS = 2500;

function make(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function setOptions(select, options) {
  const key = JSON.stringify(options);
  if (select.dataset.options === key) return;
  select.dataset.options = key;
  select.replaceChildren(...options.map(([value, text]) => make("option", { value }, text)));
}

const labelled = (text, input) => make("label", {}, make("span", {}, text), input);

// A box is sent on Enter or on leaving it, and is not overwritten while it is being typed in.
function textBox(name, link, attributes) {
  const box = make("input", { type: "text", spellcheck: false, autocomplete: "off", ...attributes });
  let typing = false;
  box.addEventListener("input", () => (typing = true));
  box.addEventListener("blur", () => (typing = false));
  box.addEventListener("change", () => {
    typing = false;
    link.enter(name, box.value);
  });
  return [box, (value) => typing || (box.value = value)];
}

function playButton(range, move, link) {
  const button = make("button", { type: "button" }, "Play");
  let timer = null;
  const stop = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };
  const advance = () => {
    if (!button.isConnected || range.value === range.max) return stop();
    if (!link.isIdle()) return;
    range.stepUp();
    move();
  };
  button.addEventListener("click", () => {
    if (timer) return stop();
    if (range.value === range.max) {
      range.value = 0;
      move();
    }
    button.textContent = "Pause";
    timer = setInterval(advance, PLAY_MS);
  });
  range.addEventListener("input", stop);
  return button;
}

// Each builder returns the control's nodes, and a function that shows the kernel's latest.
const BUILDERS = {
  slider({ name, label, plays }, link) {
    const range = make("input", { type: "range", min: 0, step: 1 });
    const [box, fill] = textBox(name, link, { class: "ll-short", "aria-label": `${label}, typed` });
    let stops = [];
    const move = () => {
      box.value = stops[range.value];
      range.setAttribute("aria-valuetext", box.value);
      link.enter(name, box.value);
    };
    range.addEventListener("input", move);
    const show = (control) => {
      stops = control.stops;
      range.max = stops.length - 1;
      // A refused stop is left where the hand put it, so that the keys can move on past it.
      if (stops[range.value] !== control.value) range.value = control.index;
      range.setAttribute("aria-valuetext", control.value);
      fill(control.value);
    };
    return [[labelled(label, range), box, ...(plays ? [playButton(range, move, link)] : [])], show];
  },
  select({ name, label }, link) {
    const select = make("select", { "aria-label": label });
    select.addEventListener("change", () => link.enter(name, select.value));
    const show = ({ options, value }) => {
      setOptions(select, options);
      select.value = value;
    };
    return [[labelled(label, select)], show];
  },
  formula({ name, label, presets, titled }, link) {
    const [box, fill] = textBox(name, link, {});
    const menu = make("select", { class: "ll-presets" });
    setOptions(menu, [["", "preset…"], ...presets.map(([title, text]) => [text, title])]);
    menu.addEventListener("change", () => menu.value && link.enter(name, (box.value = menu.value)));
    const show = (control) => {
      box.setAttribute("aria-label", control.label);
      menu.setAttribute("aria-label", `${control.label}, presets`);
      menu.value = presets.some(([, text]) => text === control.value) ? control.value : "";
      fill(control.value);
    };
    return [[titled ? labelled(label, box) : box, menu], show];
  },
  number({ name, label, spoken }, link) {
    const [box, fill] = textBox(name, link, { class: "ll-short", "aria-label": spoken ?? label });
    return [[labelled(label, box)], ({ value }) => fill(value)];
  },
  switch({ name, label }, link) {
    const tick = make("input", { type: "checkbox" });
    tick.addEventListener("change", () => link.enter(name, tick.checked));
    return [[make("label", {}, tick, label)], ({ value }) => (tick.checked = value)];
  },
  reading() {
    const output = make("output");
    return [[output], ({ value }) => setText(output, value)];
  },
};

// A message's later lines quote the entry and point into it, so they need a fixed-width font.
function showFault(node, message) {
  if (node.shown === message) return;
  node.shown = message;
  const [first, ...quoted] = message.split("\n");
  node.textContent = first;
  if (quoted.length) node.append(make("code", { "aria-hidden": true }, quoted.join("\n")));
}

function buildRow(controls, link) {
  const line = make("div", { class: "ll-line" });
  const fault = make("div", { class: "ll-note ll-wrong", role: "alert" });
  const node = make("div", { class: "ll-row" }, line, fault);
  const cells = controls.map((control) => {
    const [nodes, show] = BUILDERS[control.type](control, link);
    const attributes = { class: `ll-control ll-${control.type}`, "data-name": control.name };
    return [line.appendChild(make("span", attributes, ...nodes)), show];
  });
  const show = (latest) => {
    latest.forEach((control, index) => {
      const [cell, showControl] = cells[index];
      cell.hidden = Boolean(control.hidden);
      cell.querySelector("[type=text]")?.setAttribute("aria-invalid", Boolean(control.fault));
      if (!link.isAhead(control.name)) showControl(control);
    });
    showFault(fault, latest.map((control) => control.fault).filter(Boolean).join(" "));
    node.hidden = latest.every((control) => control.hidden && !control.fault);
  };
  return { node, show };
}

// Only pictures that changed are replaced, each in one step, so nothing flickers.
function showPictures(holder, pictures) {
  if (pictures.map(([name]) => name).join() !== holder.dataset.names) {
    holder.dataset.names = pictures.map(([name]) => name).join();
    holder.replaceChildren(...pictures.map(([name]) => make("div", { "data-picture": name })));
  }
  pictures.forEach(([, svg], index) => {
    const panel = holder.children[index];
    if (panel.drawn !== svg) panel.innerHTML = panel.drawn = svg;
  });
}

// One request is with the kernel at a time. Meanwhile only each control's latest value is kept,
// so a long drag leaves no backlog.
function connect(model, { onAnswer, onWait }) {
  const page = Math.random();
  let waiting = {};
  let sent = null;
  let timer;
  const send = (message) => {
    sent = message;
    clearTimeout(timer);
    timer = setTimeout(onWait, PATIENCE_MS);
    model.send({ ...message, page });
  };
  const flush = () => {
    if (sent || !Object.keys(waiting).length) return;
    const entries = waiting;
    waiting = {};
    send({ do: "change", entries });
  };
  const receive = (message) => {
    if (message.is !== "done" || message.page !== page) return;
    const answered = sent;
    sent = null;
    clearTimeout(timer);
    flush();
    onAnswer(answered);
  };
  model.on("msg:custom", receive);
  return {
    enter(name, value) {
      delete waiting[name]; // the last key tells the kernel which entry to blame for a fault
      waiting[name] = value;
      flush();
    },
    askForFormula: () => sent || send({ do: "typeset" }),
    isIdle: () => !sent,
    isAhead: (name) => name in waiting || name in (sent?.entries ?? {}),
    close() {
      clearTimeout(timer);
      model.off("msg:custom", receive);
    },
  };
}

function followPointer(holder, link) {
  const point = (event) => {
    const svg = holder.querySelector("[data-picture=field] svg");
    const at = new DOMPoint(event.clientX, event.clientY);
    const { x, y } = at.matrixTransform(svg.getScreenCTM().inverse());
    link.enter("pixel", [x, -y]);
  };
  holder.classList.add("ll-probes");
  holder.addEventListener("pointerdown", (event) => {
    if (event.button || !event.target.closest("[data-picture=field]")) return;
    holder.setPointerCapture(event.pointerId);
    point(event);
  });
  holder.addEventListener("pointermove", (event) => {
    if (holder.hasPointerCapture(event.pointerId)) point(event);
  });
}

// Plain keys belong to the controls. Ctrl+S, Shift+Enter and the like still reach the notebook.
function keepFromNotebook(event) {
  const runsCell = event.shiftKey && event.key === "Enter";
  if (!(event.ctrlKey || event.metaKey || runsCell)) event.stopPropagation();
}

function render({ model, el }) {
  const holders = {};
  for (const name of ["problem", "view", "main", "charts", "switches", "parts"]) {
    const kind = name in model.get("frame").pictures ? "ll-pictures" : "ll-controls";
    holders[name] = make("div", { class: `${kind} ll-${name}` });
  }
  const formula = make("div", { class: "ll-solution", tabindex: 0, role: "group" });
  formula.setAttribute("aria-label", "The solution's formula");
  const note = make("div", { class: "ll-note", role: "status" });
  const spoken = make("div", { class: "ll-spoken", role: "status" });
  const card = make("div", { class: "ll-card ll-explorer", role: "group" });
  card.setAttribute("aria-label", "Plate explorer");
  card.addEventListener("keydown", keepFromNotebook);
  const { problem, view, main, charts, switches, parts } = holders;
  const stage = make("div", { class: "ll-stage" }, main, charts);
  card.append(problem, view, stage, switches, parts, formula, note, spoken);
  el.append(card);

  let restTimer;
  let touched = false;
  const rest = () => {
    if (formula.classList.contains("ll-stale")) link.askForFormula();
    const picture = card.querySelector("[data-picture=field] svg, [data-picture=sum] svg");
    if (touched && picture) setText(spoken, picture.getAttribute("aria-label"));
  };
  const link = connect(model, {
    onAnswer(request) {
      touched ||= request.do === "change";
      if (request.do === "typeset") formula.classList.remove("ll-stale");
      showControls();
    },
    onWait: () => setText(note, "Waiting for the kernel. If it has restarted, run this cell again."),
  });
  const rows = {};
  const showControls = () => {
    const frame = model.get("frame");
    for (const [section, latest] of Object.entries(frame.controls)) {
      rows[section] ??= latest.map((controls) => buildRow(controls, link));
      if (!holders[section].firstChild) holders[section].append(...rows[section].map((r) => r.node));
      latest.forEach((controls, index) => rows[section][index].show(controls));
    }
    setText(note, frame.note ?? "");
    clearTimeout(restTimer);
    restTimer = setTimeout(rest, REST_MS);
  };
  const showFrame = () => {
    const frame = model.get("frame");
    for (const [name, pictures] of Object.entries(frame.pictures)) showPictures(holders[name], pictures);
    formula.classList.toggle("ll-stale", frame.stale);
    showControls();
  };
  const showFormula = () => (formula.innerHTML = model.get("formula"));
  model.on("change:frame", showFrame);
  model.on("change:formula", showFormula);
  showFrame();
  showFormula();
  if (model.get("frame").probes) followPointer(holders.main, link);
  const stopFont = loadMathsFont(model);
  return () => {
    stopFont();
    link.close();
    clearTimeout(restTimer);
    model.off("change:frame", showFrame);
    model.off("change:formula", showFormula);
  };
}

export default { render };
