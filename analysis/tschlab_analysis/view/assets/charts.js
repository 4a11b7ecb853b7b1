// The charts over time, and the schedule.

const [LEFT, BELOW] = [26, 18]; // room for the axes, in pixels

// Clears a canvas, and returns it with a grid of so many columns and rows, row 0 at the bottom.
function openChart(canvas, columns, rows) {
  const [width, height] = [canvas.clientWidth, Number(canvas.dataset.height)];
  [canvas.width, canvas.height] = [width, height].map((length) => length * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "10px system-ui, sans-serif";
  const x = (column) => LEFT + (column * (width - LEFT - 1)) / columns;
  const y = (row) => 5 + (height - BELOW - 5) * (1 - row / rows);
  const box = (color, column, row, wide, high) => {
    pen.fillStyle = color;
    const start = Math.round(x(column));
    pen.fillRect(start, y(row + high), Math.max(Math.round(x(column + wide)) - start, 1), y(row) - y(row + high));
  };
  const write = (text, across, down, align) => {
    Object.assign(pen, { fillStyle: "#444", textAlign: align }).fillText(text, across, down);
  };
  box("#f7f7f7", 0, 0, columns, rows);
  return {
    box,
    labelRow: (text, row) => write(text, LEFT - 4, y(row) + 3, "right"),
    labelColumn: (text, at) => write(text, x(at), height - 4, at === 0 ? "left" : at >= columns ? "right" : "center"),
  };
}

function finishTimeChart(chart, step, rows) {
  const [start, end] = [steps[0].slot, steps[lastStep].slot].map(secondsAt);
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    chart.labelColumn(`${Number((start + share * (end - start)).toFixed(2))} s`, share * lastStep);
  }
  chart.box(COLORS.ink, step, 0, 0, rows);
}

function labelChannels(chart) {
  for (let row = 0; row < 16; row++) chart.labelRow(11 + row, row + 0.5);
}

const mostFrames = air.reduce((most, lane) => Math.max(most, lane.frames), 1);

// Real Wi-Fi fills a few per cent of the time, which would not show on a scale up to 100.
const mostBusy = air.reduce((most, lane) => Math.max(most, lane.busy), 5);

function drawAir(step) {
  const chart = openChart(byId("air"), lastStep, 16);
  air.forEach(({ busy, frames, lost }, index) => {
    const [column, row] = [Math.floor(index / 16), index % 16];
    const height = 0.9 * Math.sqrt(frames / mostFrames); // so that a single frame still shows
    chart.box(`rgba(0,0,0,${0.6 * Math.sqrt(busy / mostBusy)})`, column, row, 1, 1);
    chart.box(COLORS.red, column, row, 1, height);
    chart.box(COLORS.blue, column, row, 1, frames && height * (1 - lost / frames));
  });
  labelChannels(chart);
  finishTimeChart(chart, step, 16);
}

function drawChoices(step, node) {
  const chart = openChart(byId("choices"), lastStep, 16);
  for (const row of choices[node]) {
    const counts = row.frames.split(" ").slice(0, 16).map(Number);
    const wide = Math.min(about.choice_steps, row.step);
    counts.forEach((count, at) => {
      if (count) chart.box(`rgba(0,114,178,${0.2 + (0.8 * count) / Math.max(...counts)})`, row.step - wide, at, wide, 1);
    });
  }
  labelChannels(chart);
  finishTimeChart(chart, step, 16);
}

function drawQueue(step, node) {
  const most = Math.max(1, ...looks[node].map((look) => look.queue));
  const chart = openChart(byId("queue"), lastStep, most);
  for (let at = 1; at <= lastStep; at++) chart.box(COLORS.blue, at - 1, 0, 1, lookAt(node, at).queue);
  [0, most].forEach((length) => chart.labelRow(length, length));
  finishTimeChart(chart, step, most);
}

function drawSchedule(step, chosen) {
  const recorded = latest(rowsOf("view_schedules"), step)?.step;
  const note = recorded === undefined ? "It has too many cells to show." : `As it was at ${timeText(secondsAt(steps[recorded].slot))}.`;
  byId("schedule-note").textContent = recorded === step ? "" : note;
  const slotframes = new Map();
  for (const cell of names.flatMap((_, node) => cellsAt(node, step)).filter((each) => each.sends)) {
    const key = cell.handle * 65536 + cell.length;
    (slotframes.get(key) ?? slotframes.set(key, []).get(key)).push(cell);
  }
  byId("schedule").replaceChildren();
  const panels = [...slotframes].sort(([a], [b]) => a - b).map(([, cells]) => {
    const section = append(byId("schedule"), "section");
    append(section, "p", `Slotframe ${cells[0].handle}, of ${cells[0].length} slots`).className = "note";
    return [append(section, "canvas"), cells];
  });
  for (const [canvas, cells] of panels) {
    canvas.dataset.height = 110;
    const { length } = cells[0];
    const chart = openChart(canvas, length, 16);
    for (const cell of cells.sort((a, b) => (a.node === chosen) - (b.node === chosen))) {
      const color = cell.node === chosen ? COLORS.amber : cell.shared ? COLORS.green : COLORS.blue;
      cell.offsets.forEach((offset) => chart.box(color, cell.slot + 0.05, offset + 0.08, 0.9, 0.84));
    }
    [0, 8, 15].forEach((offset) => chart.labelRow(offset, offset + 0.5));
    chart.labelColumn(0, 0);
    chart.labelColumn(length - 1, length);
  }
}
