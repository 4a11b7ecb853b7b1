// The recording's tables, in the form that the rest of the page asks for.
"use strict";

const tables = JSON.parse(document.getElementById("data").textContent);

function rowsOf(name) {
  const columns = Object.entries(tables[name] ?? {});
  const values = columns[0]?.[1] ?? [];
  return values.map((_, row) => Object.fromEntries(columns.map(([key, all]) => [key, all[row]])));
}

const [about] = rowsOf("view");
const names = tables.view_names.name;
const [GATEWAY, LEAF] = [1, 2];
const roles = tables.view_names.role;
const steps = rowsOf("view_steps"); // step 0 is the state in which the stretch begins
const lastStep = steps.length - 1;
const air = rowsOf("view_air"); // 16 rows for each later step
const frames = rowsOf("view_frames").map((frame) => ({ ...frame, slot: frame.slot + steps[0].slot }));
const drops = rowsOf("view_drops");

function byNode(name) {
  const rows = names.map(() => []);
  rowsOf(name).forEach((row) => rows[row.node].push(row));
  return rows;
}

const looks = byNode("view_nodes");
const cellVersions = byNode("view_cells");
const choices = byNode("view_choices");

// The tables have a row only where something has changed.
const latest = (rows, step) => rows.findLast((row) => row.step <= step);
const lookAt = (node, step) => latest(looks[node], step);

function cellsAt(node, step) {
  const texts = (latest(cellVersions[node], step)?.cells ?? "").split(";").filter(Boolean);
  return texts.map((text) => {
    const [handle, length, slot, bits, options, neighbor] = text.split(" ").map(Number);
    const offsets = [...Array(16).keys()].filter((offset) => (bits >> offset) & 1);
    const [sends, listens, shared, beacons] = [1, 2, 4, 8].map((bit) => (options & bit) !== 0);
    return { node, handle, length, slot, offsets, neighbor, sends, listens, shared, beacons };
  });
}

const nameOf = (node) => (node < 0 ? "all" : names[node]);
const secondsAt = (slot) => (slot * about.slot_ms) / 1000;
const timeText = (seconds) => `${seconds.toFixed(2)} s`;

const COLORS = { blue: "#0072b2", red: "#d55e00", amber: "#e69f00", green: "#009e73", ink: "#1b1b1b" };
const byId = (id) => document.getElementById(id);

function append(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}
