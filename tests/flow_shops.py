"""Random shops in which work flows one way."""

from random import Random

from shopbench import Instance, Job, Machine, Operation, Plan, Setups

FAMILIES = "abcd"


def flow_shop(seed, jobs, stages, machines=1, extra=""):
    """``extra`` is ``setups``, ``releases`` or ``skips``."""
    dice = Random(seed)
    names = [[f"M{stage}.{each}" for each in range(machines)] for stage in range(stages)]

    def job(number):
        route = [s for s in range(stages) if extra != "skips" or s == 0 or dice.random() < 0.9]
        operations = [
            Operation(f"O{s}", dict.fromkeys(names[s], dice.randint(1, 99))) for s in route
        ]
        release = dice.randrange(20 * jobs // machines) if extra == "releases" else 0
        return Job(f"J{number}", [Plan("P", operations)], release, family=dice.choice(FAMILIES))

    def setups():
        return Setups(
            {}, {a: {b: dice.randint(5, 40) for b in FAMILIES if b != a} for a in FAMILIES}
        )

    tables = [setups() for _ in names] if extra == "setups" else []
    return Instance(
        name=f"flow-j{jobs}-{stages}x{machines}{extra and '-'}{extra}-s{seed}",
        machines=[Machine(name) for stage in names for name in stage],
        jobs=map(job, range(jobs)),
        setups={name: table for stage, table in zip(names, tables, strict=False) for name in stage},
    )
