// The counts, and the tables of frames, lost packets and cells.

const COUNTS = {
  generated: "Packets made",
  delivered: "Delivered",
  in_flight: "On their way",
  dropped_queue: "Full queue",
  dropped_retries: "Out of retries",
  dropped_no_route: "No route",
  dropped_down: "In a failed node",
  tx_attempts: "Data frames",
  control_frames: "Control frames",
};
// In the order of Content, of Judge() and of DropCause.
const KINDS = ["data", "beacon", "keep-alive", "DIS", "DIO", "DAO", "DAO-ACK", "6P", "probe", "join"];
const FATES = ["broadcast", "acknowledged", "arrived, ACK lost", "receiver not listening", "receiver on another channel", "collided", "lost on the air"];
const CAUSES = ["the queue was full", "no attempt got through", "there was no route", "the node failed", "no buffer was free for its fragments", "its fragments came too late"];
const MOST_ROWS = 500;

function fillTable(id, headings, rows) {
  const table = byId(id);
  table.replaceChildren();
  [headings, ...rows].slice(0, rows.length ? undefined : 0).forEach((cells, index) => {
    const row = append(table, "tr");
    cells.forEach((text) => append(row, index ? "td" : "th", text));
  });
}

function listCounts(step) {
  const counts = { ...steps[step] };
  const ended = Object.keys(COUNTS).filter((key) => key === "delivered" || key.startsWith("dropped"));
  counts.in_flight = ended.reduce((left, key) => left - counts[key], counts.generated);
  byId("counts").replaceChildren();
  for (const [key, label] of Object.entries(COUNTS)) {
    const entry = append(byId("counts"), "div");
    append(entry, "dt", label);
    append(entry, "dd", counts[key].toLocaleString("en")).id = key;
  }
  byId("counts-note").textContent = about.warmup
    ? `As in the tables, counting starts after the warm-up, at ${timeText(secondsAt(about.warmup))}.`
    : "";
}

function listFrames(step) {
  const [start, end] = [steps[Math.max(step - 1, 0)].slot, steps[step].slot];
  const found = frames.filter((frame) => frame.slot >= start && frame.slot < end);
  const count = (number) => number.toLocaleString("en");
  byId("frames-note").textContent =
    about.frames > frames.length
      ? `This stretch has ${count(about.frames)} frames. To see each, give view a --from and --to with at most ${count(about.most_frames)}.`
      : `${count(found.length)} from ${timeText(secondsAt(start))} to ${timeText(secondsAt(end))}.`;
  fillTable(
    "frames",
    ["ASN", "From", "To", "Channel", "Kind", "Fate"],
    found.map((frame) => [frame.slot, names[frame.sender], nameOf(frame.receiver), frame.channel, KINDS[frame.kind], FATES[frame.fate]]),
  );
}

function listDrops(step) {
  const found = drops.filter((drop) => drop.step <= step);
  const notes = [
    found.length ? "" : "None so far.",
    about.warmup ? "As in the counts, packets made in the warm-up are left out." : "",
    found.length > MOST_ROWS ? `The last ${MOST_ROWS}.` : "",
    about.drops > drops.length ? `Only ${drops.length} of ${about.drops} are listed; a shorter --from and --to has all.` : "",
  ];
  byId("drops-note").textContent = notes.join(" ");
  fillTable(
    "drops",
    ["Time", "Packet of", "Lost at", "Because"],
    found.slice(-MOST_ROWS).reverse().map((drop) => [timeText(drop.ms / 1000), names[drop.owner], names[drop.node], CAUSES[drop.cause]]),
  );
}

function listNode(step, node) {
  const look = lookAt(node, step);
  byId("node-state").textContent = `${describeNode(node, look)[0]}, ${look.queue} in its queue`;
  const uses = (cell) => ["sends", "listens", "shared", "beacons"].filter((use) => cell[use]).join(", ");
  const offsets = ({ offsets }) => (offsets.length > 4 ? `${offsets.length} of them` : offsets.join(", "));
  fillTable(
    "cells",
    ["Slotframe", "Slot", "Offsets", "With", "Use"],
    cellsAt(node, step).map((cell) => [cell.handle, `${cell.slot} of ${cell.length}`, offsets(cell), nameOf(cell.neighbor), uses(cell)]),
  );
}
