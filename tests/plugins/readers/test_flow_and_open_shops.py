import pytest

from shopbench import InputError, read_instance

PLAIN = "2\n3\n4\t5\t6\t\n7\t8\t9\t\n"


@pytest.fixture
def read(tmp_path):
    def read(text, layout=None):
        (tmp_path / "shop.txt").write_text(text)
        return read_instance(tmp_path / "shop.txt", layout)

    return read


def times(instance):
    return [[dict(each.durations) for each in job.plans[0].operations] for job in instance.jobs]


def test_a_flow_shop_cannot_be_told_from_an_open_shop(read):
    with pytest.raises(InputError, match=r"choose --format flow-shop or --format open-shop$"):
        read(PLAIN)


def test_only_a_flow_shop_orders_the_operations(read):
    flow, free = read(PLAIN, "flow-shop"), read(PLAIN, "open-shop")
    assert times(flow) == times(free)
    assert times(flow)[1] == [{"M1": 7}, {"M2": 8}, {"M3": 9}]
    assert flow.jobs[0].plans[0].arcs() == (("O1", "O2"), ("O2", "O3"))
    assert free.jobs[0].plans[0].arcs() == ()


def test_a_stage_has_identical_machines(read):
    assert times(read("3\n2\n2 1\n4 5\n6 7\n8 9\n"))[1] == [{"M1": 6, "M2": 6}, {"M3": 7}]


def test_a_zero_in_a_flexible_matrix_is_no_mode(read):
    shop = read("2\n3\n2 1\n4 0 5\n0 6 0\n0 0 7\n")
    assert times(shop) == [[{"M1": 4, "M3": 5}, {"M2": 6}], [{"M3": 7}]]


def test_a_classic_file_with_its_sizes_on_two_lines_is_not_claimed(read):
    assert times(read("2\n4\n1 1 1 5\n1 1 4 6\n", "fjs")) == [[{"M1": 5}], [{"M4": 6}]]
    assert times(read("2\n2\n1 1 1 5\n1 1 2 6\n")) == [[{"M1": 5}], [{"M2": 6}]]


@pytest.mark.parametrize(
    ("text", "layout", "cause"),
    [
        ("2\n3\n4 5 6\n7 8\n", None, "line 4: expected 3 times, not 2"),
        ("3\n2\n4 5\n7 8\n", None, "expected 3 lines of times, not 2"),
        ("2 3\n4 5 6\n7 8 9\n", "open-shop", "line 1: expected the number of jobs alone"),
        ("1\n2\n2 0\n4 5\n", "hybrid-flow-shop", "line 3: expected 2 numbers of at least 1"),
        ("1\n2\n2\n4 5\n0 0\n", "flexible-matrix", "line 5: no machine can do"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, layout, cause):
    with pytest.raises(InputError, match=cause):
        read(text, layout)
