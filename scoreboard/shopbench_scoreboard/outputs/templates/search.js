"use strict";

// The search box filters the table of values as one types. Each word has to begin a word of the row,
// of its other names or of its sources, and a number has to be one. Accents, leading zeros and a
// file's suffix do not count. A number belongs to the word before it if that finds anything: so
// mk1, MK 01, mk-01 and mk01.fjs all find mk01. If nothing is found, the suites' descriptions count too.
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const wordsOf = (text) => plain(text).match(/[\p{L}\p{N}]+(\.\p{N}+)*/gu) ?? [];
const withoutZeros = (word) => word.replace(/(^|\D)0+(?=\d)/g, "$1");
const withoutSuffix = (text) => text.replace(/(?<=\w)\.(fjs|jsp?|json|txt|dat|ipps|zip)\b/gi, "");
const joined = (text) => text.replace(/(\p{L})[\s_-]+(?=\d)/gu, "$1");

function searchable(row) {
  const sources = [...row.querySelectorAll(".mark")].map((mark) => mark.title);
  const [name, , status] = [...row.cells].map((cell) => cell.textContent);
  const names = `${name}, ${row.dataset.words}`;
  const own = wordsOf(`${names}, ${joined(names)}`);
  const numbers = name.split("/").at(-1).match(/\d+/g) ?? [];
  const credits = wordsOf([status, ...sources].join()).filter((word) => !/^\d{1,3}$/.test(word)); // as in "threads=1"
  return [...own, ...[...own, ...numbers].map(withoutZeros), ...credits];
}

const box = document.querySelector("[role=search] input");
const onlyOpen = document.getElementById("open");
const valueRows = [...document.querySelectorAll(".values tbody tr")];
const about = new Map([...document.querySelectorAll("data.about")].map((each) => [each.value, wordsOf(each.textContent)]));
const byName = valueRows.map(searchable);
const bySuite = valueRows.map((row, at) => [...byName[at], ...(about.get(row.cells[0].textContent.split("/")[0]) ?? [])]);

function matching(text, index) {
  const typed = wordsOf(box.value);
  const tests = wordsOf(text).map((wanted) => {
    const [whole, mayBegin] = [withoutZeros(wanted), /\D/.test(wanted) && typed.includes(wanted)];
    return (word) => word === whole || (mayBegin && word.startsWith(wanted));
  });
  return index.map((words) => tests.every((test) => words.some(test)));
}

function hint(count) {
  if (box.value && !box.form.action.endsWith(location.pathname)) return " Enter searches all suites.";
  return count ? "" : " The front page lists the suites and the solvers.";
}

function filter() {
  const text = withoutSuffix(box.value);
  let found = matching(joined(text), byName);
  if (!found.includes(true)) found = matching(text, byName);
  if (!found.includes(true)) found = matching(text, bySuite);
  valueRows.forEach((row, at) => {
    row.hidden = !found[at] || (onlyOpen.checked && !("open" in row.dataset));
  });
  const count = valueRows.filter((row) => !row.hidden).length;
  document.getElementById("matches").textContent =
    box.value || onlyOpen.checked ? `${count} of ${valueRows.length} instances match.${hint(count)}` : "";
}

box.value ||= asked.get("q") ?? "";
onlyOpen.checked ||= asked.has("open");
for (const control of [box, onlyOpen]) {
  control.addEventListener("input", () => {
    filter();
    remember("q", box.value);
    remember("open", onlyOpen.checked ? "1" : "");
  });
}
filter();
