"""The job shops, and the suites with further rules, and the learning papers' shops."""

import csv
import json
import os
import re
from pathlib import Path

import numpy as np
from attrs import evolve

from shopbench import InputError, Reference
from shopbench_instances.manifest import RULES, with_due_dates, with_operators
from suite_maker.draft import Draft, Row
from suite_maker.public import COMMIT, by_number, draft_of, mirror, pinned
from suite_maker.updates import listed_bound

_JOB_SHOPS = f"{COMMIT}/jobshop/instances/text"
_SDST = (
    "StevenCellist/FJSP-with-APP-using-CP-and-MDD-thesis/8d6b80724b547e170df86c5751ee213daf50774e"
    "/instances/SDST/Hurink-edata"
)
_WORKERS = "jrc-rodec/FJSSP-W-Benchmarking/eb1d28381c34525b58736965cddbeb89e095f88a/instances"
_VEHICLES = "wangyuting9836/FJSP_AGV_MILP/19b954111c67ab3d28f15e10b1ca8a908a3a98e6/benchmark"
_OVENS = "sebastian-knopp/cjs-instances/cf8fd2f793e11049584a540863a0c86d22c382ff/instances"
_JUST_IN_TIME = "maiconpml/jit-jss/a9e8c44529a43d11626feaf9af5d51a4a250d38a/instances"
_LEARNING = "wrqccc/FJSP-DRL/2cf81b13f5044451e78cf780f8fb3e7eeac054c1"


def _listed_job_shops(pattern: str) -> list[Row]:
    listing = json.loads((mirror() / COMMIT / "jobshop/solutions/bks.json").read_bytes())
    listed, rows = {item["instance"]: item for item in listing}, []
    for path in _in_order(mirror() / _JOB_SHOPS, pattern):
        item, bounds = listed[path.stem], {}
        for kind in ("lower", "upper"):
            value, finders = listed_bound(item, kind)
            source = "JSPLib at commit 79f0edc" + (f", by {finders}" if finders else "")
            bounds[kind] = Reference(value, source)
        file = path.relative_to(mirror() / _JOB_SHOPS).as_posix()
        row = pinned(path.stem.removesuffix("js"), _JOB_SHOPS, file)
        rows.append(evolve(row, lower=bounds["lower"], upper=bounds["upper"]))
    return rows


def jobshop() -> Draft:
    rows = _listed_job_shops("*/*.txt")
    citation = (
        "Fisher and Thompson 1963; Lawrence 1984; Adams, Balas and Zawack 1988; Applegate and Cook "
        "1991; Storer, Wu and Vaccari 1992; Yamada and Nakano 1992; Taillard 1993; Demirkol, Mehta "
        "and Uzsoy 1998"
    )
    return draft_of("jobshop", "The classic job shops", citation, _JOB_SHOPS, rows)


def large() -> Draft:
    rows = _listed_job_shops("DacolTeppan2022/*/*.zip")
    citation = "Da Col and Teppan, Operations Research Perspectives 9, 2022"
    return draft_of("large", "Job shops of 10,000 operations", citation, _JOB_SHOPS, rows)


def blocking() -> Draft:
    return _with_rule("blocking", "Job shops without buffers, in which parts may swap")


def no_wait() -> Draft:
    return _with_rule("no-wait", "Job shops in which no part may wait")


def _with_rule(rule: str, description: str) -> Draft:
    known, rows = {each["instance"]: each for each in _known(f"{rule}.csv")}, []
    for path in _in_order(mirror() / _JOB_SHOPS, "*/*.txt"):
        if re.fullmatch(r"(la|ft|orb|abz)\d+", path.stem):
            row = pinned(path.stem, _JOB_SHOPS, f"{path.parent.name}/{path.name}")
            row = evolve(
                row, instance=RULES[rule](row.instance), origin={**row.origin, "rule": rule}
            )
            rows.append(_between(row, known[path.stem]) if path.stem in known else row)
    citation = (
        "Mascis and Pacciarelli, European J. of Operational Research 143(3), 2002, on the shops of "
        "Fisher and Thompson, Lawrence, Adams, Balas and Zawack, and Applegate and Cook"
    )
    return draft_of(rule, description, citation, _JOB_SHOPS, rows)


def operators() -> Draft:
    paths = (mirror() / _JOB_SHOPS).glob("*/*.txt")
    files = {path.stem.removesuffix("js"): f"{path.parent.name}/{path.name}" for path in paths}
    rows = []
    for known in _known("operators.csv"):
        shop, count = known["instance"], int(known["operators"])
        row = pinned(f"{shop}-o{count}", _JOB_SHOPS, files[shop])
        origin = {**row.origin, "operators": count}
        row = evolve(row, instance=with_operators(row.instance, count), origin=origin)
        rows.append(_between(row, known))
    citation = (
        "Agnetis, Flamini, Nicosia and Pacifici, J. of Scheduling 14(3), 2011, on the shops of "
        "Lawrence, Storer, Wu and Vaccari, and Taillard"
    )
    description = "Job shops in which each operation needs one of 7 or 10 operators"
    return draft_of("operators", description, citation, _JOB_SHOPS, rows)


def ovens() -> Draft:
    """The values are those of one heuristic, and we could not read the later papers."""
    rows = []
    for known in _known("ovens.csv"):
        row = pinned(known["instance"], _OVENS, f"{known['instance']}.cjs.input")
        rows.append(_at_most(row, known | {"source": f"a time-limited run, by {known['source']}"}))
    citation = "Knopp, Dauzère-Pérès and Yugma, European J. of Operational Research 263(1), 2017"
    description = (
        "Flexible job shops whose machines are ovens, which take a load of operations of one "
        "family. Each place in an oven counts as a machine: M1.2 is the second place of M1"
    )
    return draft_of("ovens", description, citation, _OVENS, rows)


def just_in_time() -> Draft:
    rows = []
    for known in _known("just-in-time.csv"):
        kind, _, file = known["instance"].partition("/")
        number, size = file.removeprefix("test").split("_")
        row = pinned(f"{kind}-{size}-{number}", _JUST_IN_TIME, f"{known['instance']}.txt")
        rows.append(_at_most(row, known))
    citation = "Baptiste, Flamini and Sourd, Computers & Operations Research 35(3), 2008"
    description = "Job shops in which each operation has a due date, and earliness costs too"
    return draft_of("just-in-time", description, citation, _JUST_IN_TIME, rows)


def _at_most(row: Row, known: dict[str, str]) -> Row:
    return evolve(row, upper=Reference(int(known["upper"]), known["source"]))


def vehicles() -> Draft:
    known, rows = {each["instance"]: each for each in _known("vehicles.csv")}, []
    for path in _in_order(mirror() / _VEHICLES, "*/*.dat"):
        name, file = path.stem.lower(), f"{path.parent.name}/{path.name}"
        name = name if name.startswith("ex") else re.sub(r"(?<!\d)\d$", r"0\g<0>", name)
        if b".5" in path.read_bytes().partition(b"\n")[2]:
            row = pinned(f"{name}-x2", _VEHICLES, file, vehicles=2, scale=2)
            note = "The file has half units. All its times are doubled, and so are these values."
            rows.append(evolve(_between(row, known[path.stem], 2), note=note))
        else:
            rows.append(_between(pinned(name, _VEHICLES, file, vehicles=2), known[path.stem]))
    citation = "Deroussi and Norre 2010; Kumar, Janardhana and Rao 2011; Homayouni and Fontes 2021"
    return draft_of("vehicles", "Flexible job shops with two vehicles", citation, _VEHICLES, rows)


def _between(row: Row, known: dict[str, str], scale: int = 1) -> Row:
    source = known["source"] + (", doubled" if scale == 2 else "")
    lower, upper = (Reference(int(float(known[key]) * scale), source) for key in ("lower", "upper"))
    if "optalcp" in source and lower.value < upper.value:  # these were never meant as records
        upper = Reference(upper.value, f"a time-limited run, {source}")
    return evolve(row, lower=lower, upper=upper)


def tardiness() -> Draft:
    folder, rows = f"{_JOB_SHOPS}/Lawrence1984", []
    for known in _known("tardiness.csv"):
        row = pinned(f"{known['instance']}-f{known['factor']}", folder, f"{known['instance']}.txt")
        upper, _, lower = known["source"].partition("; lower: ")
        lower = lower.replace("their", "Marci172/schweminOPT-schedules@86d1106,") or upper
        rows.append(
            evolve(
                row,
                instance=with_due_dates(row.instance, known["factor"]),
                origin={**row.origin, "due_factor": known["factor"]},
                lower=Reference(int(known["lower"]), lower) if known["lower"] else None,
                upper=Reference(int(known["upper"]), upper),
            )
        )
    citation = "Singer and Pinedo, IIE Transactions 30(2), 1998, on the shops of Lawrence 1984"
    return draft_of("tardiness", "Job shops with weighted tardiness", citation, folder, rows)


def sdst() -> Draft:
    rows = [
        _at_most(
            pinned(known["instance"], _SDST, f"{20 + int(known['instance'][2:]):03}.fjs"), known
        )
        for known in _known("sdst.csv")
    ]
    citation = "Oddi, Rasconi, Cesta and Smith, 2011"
    return draft_of("sdst", "SDST-HUdata: Hurink's shops with setups", citation, _SDST, rows)


def workers() -> Draft:
    folder, rows = f"{_WORKERS}/Example_Instances_FJSSP-WF", []
    table = (mirror() / _WORKERS / "InstanceData/FJSSP-W/best_known.csv").read_text(
        encoding="utf-8"
    )
    listed = {row["Instance"]: row for row in csv.DictReader(table.splitlines(), delimiter=";")}
    source = "jrc-rodec/FJSSP-W-Benchmarking at commit eb1d283"
    claims = {
        row["instance"]: Reference(int(row["upper"]), row["source"])
        for row in _known("workers-updates.csv")
    }
    for path in _in_order(mirror() / folder, "*.fjs"):
        name = path.stem.lower().replace("brandimartemk", "brandimarte")
        known = listed[name.replace("behnke", "behnkegeiger")]
        lower, upper = (Reference(round(float(known[key])), source) for key in ("LB", "UB"))
        upper = min(upper, claims.get(name, upper), key=lambda bound: bound.value)
        rows.append(evolve(pinned(name, folder, path.name), lower=lower, upper=upper))
    citation = "Hutter, Steinberger and Hellwig, FJSSP-W benchmarking suite"
    draft = draft_of("workers", "FJSPLib's shops with a choice of workers", citation, folder, rows)
    return evolve(draft, version=2)


def learning(name: str, citation: str) -> Draft:
    folder, rows = f"{_LEARNING}/data/{name.upper()}", []
    source = "a time-limited run of OR-Tools in wrqccc/FJSP-DRL at commit 2cf81b1"
    for size in _in_order(mirror() / folder, "*"):
        runs = np.load(
            mirror() / _LEARNING / f"or_solution/{name.upper()}/solution_{size.name}.npy"
        )
        for number, (path, run) in enumerate(zip(_in_order(size, "*.fjs"), runs, strict=True), 1):
            own = f"{size.name.removesuffix('+mix')}-{number:03}"
            row = pinned(own, folder, f"{size.name}/{path.name}")
            rows.append(evolve(row, upper=Reference(round(run[0]), source)))
    return draft_of(name, "Test shops of the learning papers, in six sizes", citation, folder, rows)


def sd1() -> Draft:
    return learning(
        "sd1", "Song, Chen, Li and Cao, IEEE Trans. on Industrial Informatics 19(2), 2023"
    )


def sd2() -> Draft:
    return learning("sd2", "Wang, Wang, Sun, Deng and Chen, IEEE TNNLS, 2023")


def _in_order(folder: Path, pattern: str) -> list[Path]:
    return sorted(folder.glob(pattern), key=lambda path: by_number(path.name))


def _known(name: str) -> list[dict[str, str]]:
    path = Path(os.environ.get("SHOPBENCH_KNOWN") or mirror().parent / "known", name)
    if not path.is_file():
        raise InputError(f"set SHOPBENCH_KNOWN to a folder with {name}")
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
