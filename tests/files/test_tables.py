from fractions import Fraction

import pytest

from ctwm_verify import InputError
from ctwm_verify.files import csv_text, read_table


@pytest.mark.parametrize(
    "text",
    [
        "person,est 1,est2\nAnn,1234.5,NA\nBo,0.5,2",
        "Study 2, wave 1\n\nPERSON;Est_1;EST2\nAnn;1.234,5;\n;;\nBo;0,5;2",
        'Who,Answers,\nperson,est.1,est2\nAnn,"1,234.5",n/a\nBo,5e-1,2',
        "Exported,2024\nperson\test1\test2\nAnn\t1 234,5\t\nBo\t0,5\t2",
        '"person" "est1" "est2"\n"1" "Ann" 1234.5 NA\n"2" "Bo" 0.5 2',
    ],
)
def test_saved_another_way(saved, text):
    table = read_table(saved(text))
    person, first, second = map(table.column, ("person", "est1", "est2"))
    found = [(r.cells[person], table.number(r, first), table.number(r, second)) for r in table.rows]
    assert found == [("Ann", Fraction("1234.5"), None), ("Bo", Fraction(1, 2), 2)]


def test_a_column_takes_its_decimal_mark_from_the_others(saved):
    table = read_table(saved("a;b\n1.234;0,5"))
    assert table.number(table.rows[0], 0) == 1234


def test_errors_name_the_place(saved):
    table = read_table(saved("a;b\n\n1,234;many"))
    with pytest.raises(InputError, match=r"data.txt: line 3, column a: .*--decimal"):
        table.number(table.rows[0], 0)
    with pytest.raises(InputError, match="line 3, column b: 'many' is not a number"):
        table.number(table.rows[0], 1)
    with pytest.raises(InputError, match="the columns are a, b"):
        table.column("c")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n1,2,3\n4,5", "line 3 has 3 cells"),
        ("a,b\n1,0,5\n2,0,7", "line 2 has 3 cells"),
        ("a,b", "no rows"),
        ("1,2\n3,4", "header"),
    ],
)
def test_refusals(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(text))


def test_formulas_are_written_as_text():
    assert csv_text([["=1+1", "@x", "-a", "\t+b", "'=c", Fraction(-1, 3), -2.5]]) == (
        '"\'=1+1","\'@x","\'-a","\'+b","\'\'=c",-1/3,-2.5\n'
    )


@pytest.mark.parametrize(("name", "rows"), [("lorenz2011.csv", 852), ("gurcay2015.csv", 4448)])
def test_public_tables(shared_data, name, rows):
    table = read_table(shared_data / "experiments" / name)
    assert (len(table.rows), len(table.header)) == (rows, 12)
