// The notebook's panel is the private view's desk, with the kernel in place of a socket. Addresses
// and tallies come as messages, never as widget state, so none can be saved into a notebook.
function render({ model, el }) {
  const root = make("div", { tabindex: -1, "data-lm-suppress-shortcuts": "true" });
  el.append(root);
  const send = (message) => model.send(message);
  const view = desk(root, { send, download: (table) => send({ do: "export", table }) });
  root.addEventListener("keydown", view.press);
  view.away("Waiting for the kernel…");

  const link = (href, label) => make("a", { href, target: "_blank", rel: "noreferrer" }, label);
  const receive = (message) => {
    if (message.is === "ready") {
      view.links.replaceChildren(
        link(message.presenter, "Projector"),
        link(message.private, "Private view"),
        make("button", { type: "button", onclick: () => send({ do: "stop" }) }, "Stop"),
      );
      view.notes.replaceChildren(make("div", { class: "ll-note" }, message.notes.join(" ")));
    } else if (message.is === "stopped") {
      view.links.replaceChildren();
      view.notes.replaceChildren();
      view.away("The poll has stopped. Run its cell again to carry on.");
    } else if (message.is === "file") {
      const href = URL.createObjectURL(new Blob([message.text], { type: "text/csv" }));
      make("a", { href, download: message.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    } else view.receive(message);
  };
  model.on("msg:custom", receive);
  send({ do: "hello" });
  const forgetFont = loadMathsFont(model);
  return () => {
    model.off("msg:custom", receive);
    forgetFont();
  };
}

export default { render };
