"""The instances on which ``auto`` is measured, each with its best known lower bound and value."""

import json
from fractions import Fraction
from math import floor

from attrs import evolve

import shopbench
from shopbench.suites import find_suite

# Bierwirth and Kuhpfahl (2017), or where better Marci172/schweminOPT-schedules at commit 86d1106.
TARDINESS = {
    "la16@1.3": 1169,
    "la18@1.5": 34,
    "la21@1.3": 3560,
    "la24@1.5": 1570,
    "la26@1.3": 8753,
    "la29@1.6": 4339,
    "la31@1.3": 26566,
    "la35@1.5": 22628,
    "la36@1.3": 2957,
    "la23@1.3": 3777,
    "la28@1.5": 5556,
    "la33@1.6": 16097,
    "la40@1.3": 2078,
}
# SDST-HUdata of Oddi et al. (2011), second-hand from xuqqqqq/FJSP-AGENT at commit ae10f7c.
SETUPS = {1: 721, 6: 945, 8: 940, 11: 1232, 13: 1172, 15: 1258, 16: 1007, 20: 997}
# Published since the suites' first versions: FJSPLib at commit 8a6e36e, Albrecht et al. (2026),
# Marci172/schweminOPT-schedules and Zoommy/FJSP_AWLS.
NEWER = {
    "hurink/rdata-abz8": (509, 534),
    "brandimarte/mk13": (383, 383),
    "behnke/behnke16": (392, 399),
    "behnke/behnke20": (391, 394),
    "behnke/behnke38": (387, 387),
    "behnke/behnke58": (392, 394),
}


def job_shop(mirror, name):
    [folder] = mirror.glob("ScheduleOpt/benchmarks/*/jobshop")
    name += "js" * name.startswith("ta")
    rows = json.loads((folder / "solutions" / "bks.json").read_text())
    [row] = (each for each in rows if each["instance"] == name)
    [path] = folder.glob(f"instances/text/*/{name}.txt")
    return shopbench.read_instance(path), row["lower_bound"], row["upper_bound"]


def tardiness(mirror, name):
    """Singer and Pinedo's recipe: the first fifth of the jobs weigh 4, the last 1, the rest 2."""
    base, factor = name.split("@")
    shop, _, _ = job_shop(mirror, base)
    fifth = len(shop.jobs) // 5
    jobs = [
        evolve(
            job,
            due=floor(Fraction(factor) * sum(each.shortest() for each in job.plans[0].operations)),
            weight=4 if number < fifth else 1 if number >= 4 * fifth else 2,
        )
        for number, job in enumerate(shop.jobs)
    ]
    return evolve(shop, jobs=jobs, objective="total_weighted_tardiness"), None, TARDINESS[name]


def with_setups(mirror, name):
    number = int(name.removeprefix("la"))
    [path] = mirror.glob(f"StevenCellist/*/*/instances/SDST/Hurink-edata/{20 + number:03}.fjs")
    return shopbench.read_instance(path), None, SETUPS[number]


def in_suite(_mirror, name):
    suite, own = name.split("/")
    entry = find_suite(suite).entry(own)
    return entry.load(), *NEWER.get(name, (entry.lower.value, entry.upper.value))


# How to load a family, its usual instances, and others that no setting was tuned on.
FAMILIES = {
    "setups": (with_setups, "la01 la06 la08 la11 la13 la15 la16 la20", ""),
    "jobshops": (
        job_shop,
        "ta01 ta11 ta21 ta31 ta41 ta61 dmu16 dmu41 dmu56 dmu71 swv11 yn1",
        "ta25 ta45 dmu46 dmu66 swv07 yn3",
    ),
    "tardiness": (
        tardiness,
        "la16@1.3 la18@1.5 la21@1.3 la24@1.5 la26@1.3 la29@1.6 la31@1.3 la35@1.5 la36@1.3",
        "la23@1.3 la28@1.5 la33@1.6 la40@1.3",
    ),
    "stiff": (
        in_suite,
        """hurink/edata-abz7 hurink/edata-la29 hurink/rdata-abz8 hurink/rdata-la29 hurink/vdata-abz7
        hurink/vdata-abz8 hurink/vdata-la29 barnes/seti5xyz""",
        "hurink/edata-la27 hurink/rdata-la38 hurink/rdata-la27 barnes/seti5c12",
    ),
    "flexible": (
        in_suite,
        """brandimarte/mk06 brandimarte/mk10 brandimarte/mk13 dauzere/07a dauzere/13a dauzere/18a
        behnke/behnke16 behnke/behnke38 behnke/behnke58""",
        "brandimarte/mk15 dauzere/10a dauzere/16a behnke/behnke20",
    ),
}
