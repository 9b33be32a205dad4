"""An extension under which waiting pays: jobs may have to end apart, late, or just in time."""

from itertools import combinations

from attrs import evolve

import shopbench


def _ends(solution):
    return {row.job: row.end for row in sorted(solution.operations, key=lambda row: row.end)}


def check(instance, solution, data):
    ends = _ends(solution)
    for one, other in combinations(ends, 2):
        if abs(ends[one] - ends[other]) < data.get("gap", 0):
            yield f"{one} and {other} end too close together"
    for row in solution.operations:
        if row.operation == "O1" and row.start < data.get("opens", {}).get(row.machine, 0):
            yield f"{row.job} begins before {row.machine} opens"
    for job, end in ends.items():
        if end > data.get("closes", end):
            yield f"{job} ends after closing time"


def miss(instance, solution, data):
    return sum(abs(end - data.get("target", 0)) for end in _ends(solution).values())


def constrain(model, data):
    cp, jobs = model.cp, [job.id for job in model.instance.jobs]
    for one, other in combinations(map(model.completion, jobs), 2):
        distance = cp.new_int_var(data.get("gap", 0), model.horizon, "")
        cp.add_abs_equality(distance, one - other)
    misses = [cp.new_int_var(0, model.horizon, "") for _ in jobs]
    for job, each in zip(jobs, misses, strict=True):
        cp.add_abs_equality(each, model.completion(job) - data.get("target", 0))
        cp.add(model.completion(job) <= data.get("closes", model.horizon))
        for machine, time in data.get("opens", {}).items():
            cp.add(model.start(job, "O1") >= time).only_enforce_if(model.on(job, "O1", machine))
    return {"miss": sum(misses)}


def example(instance, random):
    return {"gap": random.randint(0, 6), "target": random.randint(0, 30), "opens": {"M1": 3}}


TOY = shopbench.Extension("toy", 1, check, {"miss": miss}, constrain, example=example)


def with_toy(instance, objective=None, **data):
    extensions = {"toy": {"version": 1, **data}}
    return evolve(instance, extensions=extensions, objective=objective or instance.objective)


@shopbench.hookimpl
def shopbench_extensions():
    return [TOY]
