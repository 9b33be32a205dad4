"use strict";

// Draws the chart of an instance's page from the numbers of `shopbench.gantt.gantt_data`.
const MARKS = {
  closed: "closed",
  setup: "setup",
  blocked: "blocked by a finished part",
  empty: "empty drive",
  pause: "pause",
  capacity: "a pool's capacity",
  held: "in use",
};

function add(parent, tag, attributes = {}, text = "") {
  const isShape = parent instanceof SVGElement || tag === "svg";
  const element = isShape
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function* barsOf(lane, names) {
  for (let at = 0, end = 0; at < lane.bars.length; at += 6) {
    const [idle, length, job, operation, worker, critical] = lane.bars.slice(at, at + 6);
    const start = end + idle;
    end = start + length;
    const facts = [`Job ${names[job]}, operation ${names[operation]}`, lane.name, `${start}–${end}`];
    if (names[worker]) facts.push(`worker ${names[worker]}`);
    if (critical) facts.push("on the critical path");
    yield { start, end, job, critical, details: facts.join(", ") };
  }
}

function drawGantt(figure, data) {
  const height = data.lanes.length > 40 ? 14 : 26;
  const bottom = height * (data.lanes.length + data.pools.length);
  const names = add(figure, "div", { class: "lanes", style: `line-height: ${height}px` });
  const svg = add(figure, "svg", { height: bottom + 24, role: "img", "aria-label": data.description });
  const x = (time) => `${(97 * time) / data.end}%`;
  const pixels = (0.97 * Math.max(600, figure.clientWidth - 80)) / data.end;

  const power = 10 ** Math.floor(Math.log10(Math.max(1, data.end / 8)));
  const step = power * [1, 2, 5, 10].find((each) => data.end / (power * each) <= 8);
  for (let time = 0; time <= data.end; time += step) {
    add(svg, "rect", { class: "grid", x: x(time), width: 1, height: bottom + 4 });
    add(svg, "text", { x: x(time), y: bottom + 17, "text-anchor": time ? "middle" : "start" }, time);
  }
  data.lanes.forEach((lane, number) => {
    add(names, "div", { title: lane.name }, lane.name);
    const box = (start, end, share, attributes, details) => {
      const y = height * (number + (1 - share) / 2);
      const place = { x: x(start), width: x(end - start), y, height: height * share };
      add(add(svg, "rect", { ...place, ...attributes }), "title", {}, details);
    };
    const marks = (kind, share) => {
      for (const [start, end] of lane.marks[kind] ?? []) {
        box(start, end, share, { class: kind }, `${lane.name}, ${start}–${end}: ${MARKS[kind]}`);
      }
    };
    for (const [kind, share] of Object.entries({ closed: 1, setup: 0.5, blocked: 0.5, empty: 0.2 })) {
      marks(kind, share);
    }
    for (const { start, end, job, critical, details } of barsOf(lane, data.names)) {
      const [name, room] = [data.names[job], (end - start) * pixels];
      const kind = critical ? "critical" : room > 4 ? "bar" : "thin";
      box(start, end, 0.76, { class: kind, fill: data.colours[job % data.colours.length] }, details);
      if (height > 20 && room > 6.5 * name.length + 2) {
        add(svg, "text", { class: "name", x: x((start + end) / 2), y: height * (number + 0.64) }, name);
      }
    }
    marks("pause", 0.72);
  });
  data.pools.forEach(({ name, levels }, number) => {
    add(names, "div", { title: name }, name);
    const most = levels.reduce((sofar, each, at) => (at % 3 ? Math.max(sofar, each) : sofar), 1);
    const floor = height * (data.lanes.length + number + 0.94);
    for (let at = 0, start = 0; at < levels.length; start += levels[at], at += 3) {
      const [length, capacity, held] = levels.slice(at, at + 3);
      const details = `${name}, ${start}–${start + length}: ${held} of ${capacity} in use`;
      for (const [kind, amount] of Object.entries(capacity ? { capacity, held } : {})) {
        const tall = (0.82 * height * amount) / most;
        const place = { class: kind, x: x(start), width: x(length), y: floor - tall, height: tall };
        if (amount) add(add(svg, "rect", place), "title", {}, details);
      }
    }
  });

  const caption = document.getElementById("details");
  const legend = document.getElementById("marks");
  const kinds = Object.entries({ critical: "critical path", ...MARKS });
  for (const [kind, text] of kinds.filter(([each]) => svg.querySelector(`.${each}`))) {
    const item = add(legend, "li");
    add(add(item, "svg", { width: 18, height: 12 }), "rect", { class: kind, fill: "none", width: 18, height: 12 });
    item.append(` ${text}`);
  }
  svg.addEventListener("click", ({ target }) => {
    if (target.firstChild?.tagName === "title") caption.textContent = target.firstChild.textContent;
  });
}

drawGantt(document.querySelector(".gantt"), JSON.parse(document.getElementById("chart").textContent));
