"use strict";

// A header's button sorts by its column. Cells without a number stay at the bottom.
function sortBy(header) {
  const table = header.closest("table");
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const compare = (one, other) => {
    const [a, b] = [one.dataset.order, other.dataset.order];
    if (a === undefined) {
      return sign * one.textContent.localeCompare(other.textContent, "en", { numeric: true });
    }
    return a && b ? sign * (a - b) : !a - !b;
  };
  const rows = [...table.tBodies[0].rows];
  rows.sort((a, b) => compare(a.cells[header.cellIndex], b.cells[header.cellIndex]));
  table.tBodies[0].append(...rows);
}

for (const button of document.querySelectorAll("th button")) {
  button.parentElement.addEventListener("click", () => sortBy(button.parentElement));
}

// Pointing at a solver's line, or at its name in the legend, fades the others.
for (const section of document.querySelectorAll("section")) {
  const marks = section.querySelectorAll("[data-solver]");
  section.addEventListener("pointerover", (event) => {
    const chosen = event.target.closest("[data-solver]")?.dataset.solver;
    for (const mark of marks) {
      mark.classList.toggle("faded", chosen !== undefined && mark.dataset.solver !== chosen);
    }
  });
}

// Where there is a table of values, the search box filters it as one types. Each word has to begin
// a word of the row or of its sources. Leading zeros do not count, so mk1 finds mk01.
const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}.]+/gu) ?? [];
const withoutZeros = (word) => word.replace(/(^|\D)0+(?=\d)/g, "$1");

function searchable(row) {
  const sources = [...row.querySelectorAll(".mark")].map((mark) => mark.title);
  const [name, , status] = [...row.cells].map((cell) => cell.textContent);
  const words = wordsOf([name, status, ...sources].join(" "));
  return [...words, ...wordsOf(name).map(withoutZeros)];
}

const box = document.querySelector("[role=search] input");
const valueRows = [...document.querySelectorAll(".values tbody tr")];
if (box && valueRows.length) {
  const index = valueRows.map(searchable);
  const filter = () => {
    const wanted = wordsOf(box.value);
    const has = (words, each) =>
      words.some((word) => word.startsWith(each) || word === withoutZeros(each));
    valueRows.forEach((row, at) => (row.hidden = !wanted.every((each) => has(index[at], each))));
    const count = valueRows.filter((row) => !row.hidden).length;
    const wider = box.form.action.endsWith(location.pathname) ? "" : " Enter searches all suites.";
    document.getElementById("matches").textContent = wanted.length
      ? `${count} of ${valueRows.length} instances match.${wider}`
      : "";
  };
  box.value ||= new URLSearchParams(location.search).get("q") ?? "";
  box.addEventListener("input", filter);
  filter();
}
