// Fetch the maths font from the kernel, once for the whole page.
function loadMathsFont(model) {
  const page = (globalThis.laplaceLessonsFont ??= { loaded: false, asked: -Infinity });
  let timer;
  const receive = (message, buffers) => {
    if (message.is !== "font" || page.loaded) return;
    page.loaded = true;
    document.fonts.add(new FontFace("Laplace Lessons Math", buffers[0]));
  };
  // The widget that asked may be gone before the kernel is free, so another then asks again.
  const ask = () => {
    if (page.loaded) return;
    if (!page.asker || performance.now() - page.asked > 30000) {
      Object.assign(page, { asker: ask, asked: performance.now() });
      model.send({ do: "font" });
    }
    timer = setTimeout(ask, 1000);
  };
  model.on("msg:custom", receive);
  ask();
  return () => {
    clearTimeout(timer);
    model.off("msg:custom", receive);
    if (page.asker === ask) page.asker = null;
  };
}
