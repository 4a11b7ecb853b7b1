// The map of nodes and routes.

const [DOWN, SCANNING] = [0, 1];

function describeNode(node, look) {
  if (look.state === DOWN) return ["down", COLORS.red];
  if (look.state === SCANNING) return ["scanning", "#bbb"];
  if (roles[node] === GATEWAY) return ["a gateway", COLORS.ink];
  if (look.parent < 0) return ["no parent", COLORS.amber];
  const parent = `parent ${names[look.parent]}`;
  return roles[node] === LEAF ? [`a leaf, ${parent}`, COLORS.green] : [parent, COLORS.blue];
}

function setAttributes(element, attributes) {
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  return element;
}

// Returns a function that draws a step.
function makeNetwork(choose) {
  const svg = byId("network");
  const add = (tag, attributes = {}, parent = svg) =>
    setAttributes(parent.appendChild(document.createElementNS(svg.namespaceURI, tag)), attributes);
  const interferers = rowsOf("view_interferers");
  const [walls, [image]] = [rowsOf("view_walls"), rowsOf("view_image")];
  const corners = walls.flatMap((wall) => [{ x: wall.x1, y: wall.y1 }, { x: wall.x2, y: wall.y2 }]);
  const places = [...looks.flat(), ...interferers, ...corners];
  const span = (axis) => [Math.min, Math.max].map((pick) => places.reduce((end, at) => pick(end, at[axis]), places[0][axis]));
  const [[left, right], [bottom, top]] = [span("x"), span("y")];
  const size = Math.max(right - left, top - bottom, 1);
  const radius = size / Math.max(labelsFitInside ? 28 : 60, 5 * Math.sqrt(names.length));
  const margin = labelsFitInside ? 2.5 * radius : size / 12;
  svg.setAttribute("viewBox", [left - margin, -top - margin, right - left + 2 * margin, top - bottom + 2 * margin].join(" "));

  if (image) {
    const [x, low, far, high] = image.extent;
    add("image", { href: image.source, x, y: -high, width: far - x, height: high - low, opacity: 0.5, preserveAspectRatio: "none" });
  }
  for (const { x1, y1, x2, y2, loss } of walls) {
    const width = (size / 1000) * (1 + Math.min(loss, 20) / 5);
    add("path", { class: "wall", d: `M${x1} ${-y1}L${x2} ${-y2}`, stroke: "#444", "stroke-width": width });
  }
  const routes = names.map(() => add("line", { stroke: "#888", "stroke-width": radius / 4 }));
  for (const { x, y } of interferers) {
    add("path", { d: `M${x} ${-y - radius}l${radius} ${2 * radius}h${-2 * radius}z`, fill: "#cc79a7" });
  }
  const dots = names.map((name, node) => {
    const dot = add("circle", { r: radius, "stroke-width": radius / 2.5 });
    add("title", {}, dot).textContent = name;
    dot.addEventListener("click", () => choose(node));
    return dot;
  });
  const placeLabels = makeLabels(svg, add, radius);

  return (step, chosen) => {
    const now = names.map((_, node) => lookAt(node, step));
    const losers = new Set(drops.filter((drop) => drop.step === step).map((drop) => drop.node));
    now.forEach((look, node) => {
      const end = now[look.parent] ?? look;
      setAttributes(routes[node], { x1: look.x, y1: -look.y, x2: end.x, y2: -end.y });
      const stroke = losers.has(node) ? COLORS.red : "none";
      const r = node === chosen ? 1.4 * radius : radius;
      setAttributes(dots[node], { cx: look.x, cy: -look.y, r, stroke, fill: describeNode(node, look)[1] });
    });
    placeLabels(now, chosen);
  };
}
