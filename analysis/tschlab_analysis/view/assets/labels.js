// The nodes' names on the map.

const MOST_LABELS = 150;
const labelTexts = tables.view_names.label;
const labelsFitInside = labelTexts.every((text) => text.length <= 3);
const SIDES = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];

const overlap = (a, b) => Math.abs(a.x - b.x) < (a.wide + b.wide) / 2 && Math.abs(a.y - b.y) < (a.high + b.high) / 2;

// Returns a function that places them for the nodes' looks of a step.
function makeLabels(svg, add, radius) {
  const labels = labelTexts.slice(0, names.length > MOST_LABELS ? 0 : undefined).map((text) => {
    const label = add("text", labelsFitInside ? { "font-size": 1.1 * radius, fill: "#fff" } : { fill: COLORS.ink, stroke: "#fff", "paint-order": "stroke" });
    label.textContent = text;
    return label;
  });
  if (labelsFitInside) {
    return (now) => labels.forEach((label, node) => setAttributes(label, { x: now[node].x, y: 0.4 * radius - now[node].y }));
  }

  // Each takes the first free side of its node. The chosen node's comes first, so it always shows.
  return (now, chosen) => {
    const toMap = svg.getScreenCTM().inverse();
    const screen = svg.getBoundingClientRect();
    const [low, high] = [[screen.left, screen.top], [screen.right, screen.bottom]].map((corner) => new DOMPoint(...corner).matrixTransform(toMap));
    const isOnMap = (box) => box.x - box.wide / 2 > low.x && box.x + box.wide / 2 < high.x && box.y - box.high / 2 > low.y && box.y + box.high / 2 < high.y;
    const font = 11 * toMap.a;
    labels.forEach((label) => setAttributes(label, { "font-size": font, "stroke-width": font / 4 }));
    const widths = labels.map((label) => label.getComputedTextLength() + font / 3);
    const taken = now.map((look) => ({ x: look.x, y: -look.y, wide: 2 * radius, high: 2 * radius }));
    for (const node of [...labels.keys()].sort((a, b) => (b === chosen) - (a === chosen))) {
      const size = { wide: widths[node], high: 1.25 * font };
      const boxes = SIDES.map(([across, down]) => ({
        x: now[node].x + across * (1.05 * radius + size.wide / 2),
        y: down * (across ? size.high / 2 : 1.05 * radius + size.high / 2) - now[node].y,
        ...size,
      })).filter(isOnMap);
      const box = boxes.find((each) => !taken.some((other) => overlap(each, other))) ?? (node === chosen ? boxes[0] : undefined);
      labels[node].setAttribute("visibility", box ? "visible" : "hidden");
      if (box) {
        setAttributes(labels[node], { x: box.x, y: box.y + 0.35 * font });
        taken.push(box);
      }
    }
  };
}
