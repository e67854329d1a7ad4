import json
import math
from fractions import Fraction
from random import Random
from statistics import mean, median

import numpy as np
import pytest
from scipy import stats

from ctwm_verify.errors import InputError
from ctwm_verify.experiments.inertia_study import study

HEADER = "group,person,question,round1,round2"


@pytest.fixture
def table(tmp_path):
    def write(*lines, header=HEADER, encoding="utf-8"):
        text = [line if isinstance(line, str) else ",".join(map(str, line)) for line in lines]
        path = tmp_path / "answers.csv"
        path.write_text("\n".join([header, *text]) + "\n", encoding=encoding)
        return path

    return write


def inertia_of(group, person, round):
    return Fraction(1 + (group + 2 * person + 3 * round) % 8, 10)


def planted(centre=median, inertia=inertia_of, noise=0.0, groups=6, questions=12, people=5):
    """Rows of three rounds, in which everyone follows the rule."""
    random, rows = Random(0), []
    for group in range(groups):
        for question in range(1, questions + 1):
            rounds = [[Fraction(random.randint(100, 999), 10) for _ in range(people)]]
            for t in (1, 2):
                c, shares = centre(rounds[-1]), [inertia(group, i, t) for i in range(people)]
                moved = [g * x + (1 - g) * c for g, x in zip(shares, rounds[-1], strict=True)]
                rounds.append([x + random.gauss(0, noise) if noise else x for x in moved])
            rows += [(group, i, question, *(x[i] for x in rounds)) for i in range(people)]
    return rows


@pytest.fixture
def wide(table):
    return lambda rows: table(*rows, header=HEADER + ",round3")


def findings(result):
    return result["errors"], result["tests"]


@pytest.mark.parametrize(("centre", "name"), [(median, "median"), (mean, "average")])
def test_planted_inertia_is_recovered_exactly_without_noise(wide, centre, name):
    result = study(wide(planted(centre)))
    assert result["errors"][f"{name}_inertia"] == {"mean": 0, "median": 0}
    assert len(result["coefficients"]) == 6 * 5 * 2
    for fit in result["coefficients"]:
        owner = int(fit["group"]), int(fit["person"]), int(fit["round"][-1])
        assert fit[name] == float(inertia_of(*owner))
    assert json.loads(json.dumps(result, allow_nan=False)) == result


@pytest.mark.parametrize(("centre", "sign"), [(median, 1), (mean, -1)])
def test_the_planted_rule_wins_through_noise(wide, centre, sign):
    tests = study(wide(planted(centre, noise=0.5)))["tests"]
    for test in (tests["median_vs_average"], tests["median_vs_average"]["by_group"]):
        assert test["p_value"] < 0.05 and test["effect"] * sign > 0
        assert test["supported"] == (centre is median)
    assert tests["inertia_vs_none" if centre is median else "inertia_vs_none_for_average"][
        "supported"
    ]


def test_inertia_is_not_found_where_there_is_none(wide):
    result = study(wide(planted(inertia=lambda *_: 0, noise=0.5)))
    assert not result["tests"]["inertia_vs_none"]["supported"]
    assert abs(result["inertia"]["median"]["median"]) < 0.05


def test_against_a_plain_numpy_version(wide):
    rows = planted(noise=3.0)
    result = study(wide(rows))
    x = np.array([row[3:] for row in rows], float).reshape(6, 12, 5, 3)
    errors = {}
    for name, centre in (("median", np.median), ("average", np.mean)):
        c = centre(x[..., :2], axis=2, keepdims=True)
        before, after = x[..., :2] - c, x[..., 1:] - c
        inertia = (before * after)[:, :8].sum(1) / (before**2)[:, :8].sum(1)
        errors[name] = abs(after / x[..., 1:])[:, 8:]
        errors[f"{name}_inertia"] = abs((inertia[:, None] * before - after) / x[..., 1:])[:, 8:]
    for model, error in errors.items():
        expected = {"mean": error.mean(), "median": np.median(error)}
        assert result["errors"][model] == pytest.approx(expected)
    gains = errors["average_inertia"] - errors["median_inertia"]
    test = result["tests"]["median_vs_average"]
    assert test["p_value"] == pytest.approx(stats.wilcoxon(gains.ravel()).pvalue)
    assert test["by_group"]["p_value"] == stats.wilcoxon(gains.mean((1, 2, 3))).pvalue
    within = result["groups"][2]["tests"]["median_vs_average"]
    assert within["p_value"] == pytest.approx(stats.wilcoxon(gains[2].ravel()).pvalue)
    edges = [*result["histogram"]["left_edges"], np.inf]
    assert result["histogram"]["counts"]["median"] == list(np.histogram(errors["median"], edges)[0])


def test_the_last_questions_do_not_leak_into_the_fit(wide):
    rows = planted(groups=1)
    spoiled = [row if row[2] <= 8 else (*row[:4], 1, 2) for row in rows]
    assert study(wide(rows))["coefficients"] == study(wide(spoiled))["coefficients"]


def test_long_shuffled_and_localised_tables_say_the_same(table, wide):
    rows = planted(noise=1.0, groups=2)
    rows = [(*row[:3], *(f"{float(x):.2f}" for x in row[3:])) for row in rows]
    expected = findings(study(wide(rows)))
    long = [(f"Q{q}", x, t, g, i) for g, i, q, *xs in rows for t, x in enumerate(xs, 9)]
    Random(1).shuffle(long)
    assert findings(study(table(*long, header="Task,Answer,ROUND,session_id,Subject"))) == expected

    names = {"question": "a", "estimate": "b", "round": "c", "group": "d", "person": "e"}
    worded = [(q, x, ["one", "two", "three"][t - 9], g, i) for q, x, t, g, i in long]
    path = table(*worded, header="a,b,c,d,e")
    assert findings(study(path, **names, rounds=["one", "two", "three"])) == expected
    with pytest.raises(InputError, match="order of the rounds"):
        study(path, **names)

    local = [";".join(map(str, row)).replace(".", ",") for row in rows]
    path = table(*local, header="Group;Person;Question;Est 1;Est 2;Est 3", encoding="utf-16")
    assert findings(study(path)) == expected


def test_which_questions_come_first(wide):
    path = wide(planted(groups=1)[::-1])
    first = lambda **choices: study(path, **choices)["groups"][0]["training_questions"]
    assert first() == ["1", "2", "3", "4", "5", "6", "7", "8"]
    assert first(order="file", train=3) == ["12", "11", "10"]


@pytest.mark.parametrize(("pool", "count"), [("group", 6 * 2), ("all", 2)])
def test_pooling_recovers_shared_inertia_from_two_questions(wide, pool, count):
    shared = lambda group, person, round: inertia_of(group * (pool == "group"), 0, round)
    path = wide(planted(inertia=shared, questions=2))
    result = study(path, pool=pool)
    assert len(result["coefficients"]) == count and result["omitted"] == []
    assert result["errors"]["median_inertia"]["mean"] == 0
    unpooled = study(path)
    assert any("--pool" in note for note in unpooled["notes"])
    assert "do not determine" in unpooled["omitted"][0]["reason"]


def test_inertia_is_clipped_only_on_request(wide):
    path = wide(planted(inertia=lambda *_: Fraction(5, 4), groups=1))
    assert study(path)["inertia"]["median"]["outside_0_1"] == 10
    assert study(path)["inertia"]["median"]["median"] == 1.25
    assert study(path, clip=True)["inertia"]["median"]["median"] == 1


STILL = [("g", i, q, x, x) for q in (1, 2) for i, x in enumerate([1, 10, 1000, 100000])]


def test_the_median_of_an_even_group_and_the_three_errors(table):
    first = lambda **choices: study(table(*STILL), pool="all", **choices)["predictions"][1]
    assert (first()["median"], first()["error_median"]) == (505, 49.5)
    assert first(even_median="nearest")["median"] == 10
    assert first(error="absolute")["error_median"] == 495
    assert first(error="log")["error_median"] == 1


def test_people_who_never_move_favour_neither_rule(table):
    test = study(table(*STILL))["tests"]["median_vs_average"]
    assert (test["zeros"], test["p_value"], test["supported"]) == (4, 1, False)


def test_rounding_in_logarithms_breaks_no_tie(table):
    rows = [("g", i, q, q * x, q * x) for q in (3, 7, 11) for i, x in enumerate([2, 6, 18])]
    result = study(table(*rows), error="log", pool="all")
    assert result["errors"]["median"]["median"] == pytest.approx(math.log10(3))
    assert result["tests"]["median_vs_average_without_inertia"]["zeros"] == 3


def test_every_row_and_revision_is_accounted_for(table):
    path = table(
        *[(*row, "real") for row in STILL],
        "g,4,2,NA,5,real",  # line 10
        "g,5,2,20,,real",  # seen by the others, so the row is used
        "g,,2,1,1,real",
        "alone,0,1,3,4,real",
        "g,6,2,7,0,real",
        "g,7,2,oops,1,pilot",
        header=HEADER + ",Phase",
    )
    result = study(path, where=["phase!=pilot"], pool="all")
    assert findings(study(path, where=["phase = real"], pool="all")) == findings(result)
    assert {entry["reason"]: entry["lines"] for entry in result["dropped"]} == {
        "with a missing estimate": [10],
        "with no person": [12],
        "that no usable revision draws on": [13],
        "excluded by --where Phase!=pilot": [15],
    }
    assert {entry["reason"]: entry["lines"] for entry in result["omitted"]} == {
        "an estimate is missing": [10, 11],
        "nobody else in the group gave an estimate": [13],
        "an estimate of 0 has no relative error": [14],
    }
    assert (result["rows_read"], result["rows_dropped"], result["predicted"]) == (14, 4, 4)
    assert result["predictions"][0]["median"] == 15  # of 1, 7, 10, 20, 1000 and 100000


def test_a_table_without_groups_is_one_group_only_if_nothing_else_could_be_meant(table):
    path = table(*[row[1:] for row in STILL], header="person,question,x1,x2")
    assert study(path)["columns"]["group"] is None
    path = table(*STILL, header="cohort,person,question,x1,x2")
    with pytest.raises(InputError, match="which column is the group"):
        study(path)
    assert study(path, group="none")["groups"][0]["group"] == "all"
    assert study(path, group="cohort")["groups"][0]["group"] == "g"


@pytest.mark.parametrize(
    ("extra", "options", "message"),
    [
        ("g,9,2,1,ten", {}, "line 10, column round2"),
        ("g,0,1,2,2", {}, "lines 2 and 10 both hold"),
        ("g,9,2,1e400,1e400", {"pool": "all"}, "exceed 1e308"),
        ("", {"person": "who"}, "'who'"),
        ("", {"person": "group", "group": "group"}, "two roles"),
        ("", {"rounds": ["round1"]}, "needs two rounds"),
        ("", {"rounds": ["round1", "round1"]}, "two roles"),
        ("", {"where": ["group"]}, "not COLUMN=VALUE"),
        ("", {"where": ["group!=G"]}, "no row has 'G'"),
        ("", {"where": ["group!=g"]}, "no rows are left"),
        ("", {"where": ["question=1"]}, "nothing can be predicted"),
        ("", {"train": 2}, "nothing can be predicted"),
        ("", {"pool": "some"}, "pool must be one of"),
    ],
)
def test_bad_input_is_named(table, extra, options, message):
    with pytest.raises(InputError, match=message):
        study(table(*STILL, extra), **options)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("group,person,question,est1,est2,guess1,guess2", "cannot tell the rounds"),
        ("group,person,question,est1,est3,a,b", "cannot tell the rounds"),
        ("group,person,question,est1,est2,round,answer", "as long and as wide"),
        ("group,person,question,est1,est2,subject,b", "the person, among person, subject"),
        ("group,person,question,before,after,a,b", "--rounds A,B,C"),
    ],
)
def test_ambiguous_columns_are_not_guessed(table, header, message):
    with pytest.raises(InputError, match=message):
        study(table(*[(*row, 1, 2) for row in STILL], header=header))


def test_lorenz_2011(shared_data):
    path = shared_data / "experiments" / "lorenz2011.csv"
    result = study(path, where=["network=Decentralized_ full_info"], pool="all", error="absolute")
    assert (result["rows_read"] - result["rows_dropped"], result["people"]) == (288, 144)
    assert (len(result["groups"]), result["fitted"], result["predicted"]) == (12, 576, 576)


def test_gurcay_2015(shared_data):
    result = study(shared_data / "experiments" / "gurcay2015.csv", where=["condition!=C"])
    assert result["columns"]["estimates"] == ["est1", "est2"]
    assert (len(result["groups"]), result["people"]) == (20, 186)
    left_out = sum(entry["count"] for entry in result["omitted"])
    assert result["fitted"] + result["predicted"] + left_out == 186 * 16
