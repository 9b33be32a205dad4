"""The two shipped extensions, judged by walking through time one unit after another."""


def ovens_hold(instance, rows):
    family = {
        (job.id, plan.id, each.id): job.family_of(each)
        for job in instance.jobs
        for plan in job.plans
        for each in plan.operations
    }
    for oven in instance.extensions["batching"]["ovens"]:
        last, empty_for = None, 0
        for time in range(max(row.end for row in rows)):
            inside = {
                (family[row.job, row.plan, row.operation], row.start, row.end)
                for row in rows
                if row.machine in oven["places"] and row.start <= time < row.end
            }
            if len(inside) > 1:
                return False
            if not inside:
                empty_for += 1
                continue
            [load] = inside
            if last not in (None, load):
                change = oven.get("between", {}).get(last[0], {}).get(load[0], 0)
                if empty_for < change:
                    return False
            last, empty_for = load, 0
    return True


def earliness_tardiness(instance, rows):
    total = 0
    for target in instance.extensions["earliness"]["targets"]:
        its = [row for row in rows if row.job == target["job"]]
        its = [row for row in its if target.get("operation", row.operation) == row.operation]
        if not its:
            continue
        for time in range(min(0, target["due"]), max(target["due"], *(row.end for row in its))):
            is_done, is_due = all(row.end <= time for row in its), target["due"] <= time
            if is_done and not is_due:
                total += target.get("early", 0)
            if is_due and not is_done:
                total += target.get("late", 0)
    return total
