// Strings among the children become text nodes, so nobody's text can turn into markup.
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

export function icon(path, className = "") {
  return shape("svg", { viewBox: "0 0 24 24", class: className, "aria-hidden": true }, shape("path", { d: path }));
}

// A button that stays on or off. `changed` is called at once, and then at each click.
export function makeSwitch(button, isOn, changed) {
  const set = (on) => {
    button.ariaPressed = on;
    changed(on);
  };
  button.onclick = () => set(button.ariaPressed !== "true");
  set(isOn);
  return set;
}
