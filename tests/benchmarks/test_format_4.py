"""``auto`` on the suites with pools, ovens and earliness, against their listed values."""

from statistics import mean

import pytest

from shopbench.suites import find_suite
from tests.benchmarks.side_by_side import gap, side_by_side

TUNED_ON = {
    "operators": "",
    "ovens": "random02 random05 random08 random11 random14 industry03 industry12",
    "just-in-time": "tight-equal-20x10-1 loose-equal-10x5-1 loose-equal-15x10-1 loose-equal-20x5-2 "
    "tight-tard-15x5-1 tight-tard-20x2-1 loose-tard-20x5-1 loose-tard-20x10-2",
}
MOST_GAP = {"operators": 1.5, "ovens": 10, "just-in-time": 10}  # per cent, on average


@pytest.mark.parametrize("suite", TUNED_ON)
def test_auto_comes_near_the_listed_values(suite, mirror, tmp_path):
    entries, tuned = find_suite(suite).entries, TUNED_ON[suite].split()
    instances = {entry.name: entry.load() for entry in entries}
    [records] = side_by_side(suite, instances, ["auto"], tmp_path).values()
    gaps = {entry.name: gap(records[entry.name].objective, entry.upper.value) for entry in entries}
    untuned = [name for name in gaps if name not in tuned]
    for title, names in (("tuned on", tuned), ("not tuned on", untuned)):
        if names:
            print(
                f"\n{suite}, {len(names)} {title}: mean {mean(map(gaps.get, names)):.2f}%", end=" "
            )
            print({name: round(gaps[name], 1) for name in names})
    assert mean(map(gaps.get, untuned)) < MOST_GAP[suite]
