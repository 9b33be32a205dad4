// Places on the axis are in percent. SCALES has its marks for each width, and DAYS each day's ends.
const [chart, axis, corner, picker, tip] = ["chart", "axis", "corner", "day", "tip"].map((id) =>
  document.getElementById(id),
);
const DAY_AT_LEAST = 1000; // pixels, so a phone shows a part of the day
let zoom = 1; // the width of the axis, in screens

const room = () => Math.max(50, chart.clientWidth - corner.offsetWidth - 32);
const placeAt = (x) => (100 * (chart.scrollLeft + x)) / axis.offsetWidth;

// Zooms, and scrolls so that a place lies x pixels right of the lanes' names.
function show(wanted, place, x) {
  const closest = Math.max(1, SCALES.at(-1)[0] / room());
  zoom = Math.min(Math.max(1, wanted), closest);
  const width = Math.floor(zoom * room());
  chart.style.setProperty("--width", `${width}px`);
  const figure = [...chart.querySelectorAll("figure")].find((each) => each.offsetHeight);
  markAxis(figure, width);
  nameBars(figure, width);
  chart.scrollLeft = Math.ceil((place * width) / 100 - x);
  document.getElementById("out").disabled = zoom === 1;
  document.getElementById("in").disabled = zoom === closest;
  nameDay();
}

function zoomBy(factor, x = room() / 2) {
  show(zoom * factor, placeAt(x), x);
}

function markAxis(figure, width) {
  const [, marks] = SCALES.findLast(([least]) => least <= width) ?? SCALES[0];
  const placed = (tag, place, text = "") => {
    const element = Object.assign(document.createElement(tag), { textContent: text });
    element.style.left = `${place}%`;
    return element;
  };
  axis.replaceChildren(...marks.map(([place, text]) => placed("span", place, text)));
  figure.querySelector(".lines").replaceChildren(...marks.map(([place]) => placed("i", place)));
}

function nameBars(figure, width) {
  for (const caption of figure.querySelectorAll("b")) {
    const has = (parseFloat(caption.style.width) * width) / 100;
    const [text] = JSON.parse(caption.dataset.wordings).find(([, needs]) => needs <= has) ?? [""];
    if (caption.firstChild.textContent !== text) caption.firstChild.textContent = text;
  }
}

function nameDay() {
  const place = placeAt(1);
  const day = DAYS.findLastIndex(([start]) => start <= place);
  if (day < 0) return;
  corner.textContent = DAYS[day][2];
  const [start, end] = DAYS[picker.value] ?? [0, 0];
  if (end <= place || start > placeAt(room())) picker.value = "";
}

// Without scripts, the browser shows the same details from each bar's title.
function showDetails({ target, clientX, clientY }) {
  if (target.matches(".plot [title]")) {
    target.dataset.details = target.title;
    target.removeAttribute("title");
  }
  tip.textContent = target.dataset.details ?? "";
  tip.hidden = !tip.textContent;
  tip.style.left = Math.max(0, Math.min(clientX + 12, innerWidth - tip.offsetWidth - 20)) + "px";
  tip.style.top = Math.max(0, Math.min(clientY + 16, innerHeight - tip.offsetHeight - 4)) + "px";
}

document.getElementById("zoom").hidden = false;
document.getElementById("in").onclick = () => zoomBy(2);
document.getElementById("out").onclick = () => zoomBy(1 / 2);
document.getElementById("all").onclick = () => {
  if (picker) picker.value = "";
  show(1, 0, 0);
};
picker?.addEventListener("change", () => {
  if (!picker.value) return;
  const [start, end, , firstWork] = DAYS[picker.value];
  const onScreen = (end - start) * Math.min(1, room() / DAY_AT_LEAST);
  show(100 / onScreen, Math.min(firstWork, end - onScreen), 0);
});
for (const choice of document.getElementsByName("view")) choice.onchange = () => zoomBy(1, 0);
chart.addEventListener("scroll", nameDay);
chart.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoomBy(Math.exp(-event.deltaY / 300), event.clientX - corner.getBoundingClientRect().right);
}, { passive: false });
addEventListener("resize", () => zoomBy(1, 0));
document.body.addEventListener("pointermove", showDetails);
document.body.addEventListener("pointerdown", showDetails);
show(1, 0, 0);
