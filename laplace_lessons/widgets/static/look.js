// What a card made of stock widgets needs from a script.
function render({ model, el }) {
  const stops = [loadMathsFont(model), reachWideParts(el)];
  return () => stops.forEach((stop) => stop());
}

export default { render };
