// In a notebook Enter edits the cell, and d d deletes it. Inside an element of class ll-own-keys,
// keys go to the control that has the focus. The notebook listens further up, on the document.
if (!globalThis.laplaceLessonsKeys) {
  globalThis.laplaceLessonsKeys = true;
  document.body.addEventListener("keydown", (event) => {
    const isCommand = event.ctrlKey || event.metaKey || (event.shiftKey && event.key === "Enter");
    if (!isCommand && event.target.closest(".ll-own-keys")) event.stopPropagation();
  });
}
