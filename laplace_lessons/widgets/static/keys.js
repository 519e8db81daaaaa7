// In a notebook Enter edits the cell, and d d deletes it. Inside an element of class ll-own-keys,
// keys go to the control that has the focus. The notebook listens further up, on the document.
if (!globalThis.laplaceLessonsKeys) {
  globalThis.laplaceLessonsKeys = true;
  document.body.addEventListener("keydown", (event) => {
    const isCommand = event.ctrlKey || event.metaKey || (event.shiftKey && event.key === "Enter");
    if (!isCommand && event.target.closest(".ll-own-keys")) event.stopPropagation();
  });
}

// A formula too wide for its card scrolls, so the keyboard must be able to reach it. The card that
// holds `el` is known only once `el` is on the page. Returns a function that stops the watch.
function reachWideParts(el) {
  let card;
  const mark = () => {
    if (!card.clientWidth) return; // Hidden for now, as while the theme changes.
    for (const part of card.querySelectorAll(".ll-text, .ll-display, .ll-pointer, pre")) {
      if (part.scrollWidth > part.clientWidth) part.tabIndex = 0;
      else part.removeAttribute("tabindex");
    }
  };
  const [changes, sizes] = [new MutationObserver(mark), new ResizeObserver(mark)];
  const search = setInterval(() => {
    if (!(card = el.closest(".ll-card"))) return;
    clearInterval(search);
    // A stock widget cannot be given a role, and one that comes with its new text is not heard.
    card.querySelector(".ll-live")?.setAttribute("role", "status");
    changes.observe(card, { childList: true, subtree: true });
    sizes.observe(card);
    mark();
  }, 100);
  return () => {
    clearInterval(search);
    changes.disconnect();
    sizes.disconnect();
  };
}
