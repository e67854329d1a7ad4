import argparse

import numpy as np
import pytest

from ctwm_verify import InputError, Network
from ctwm_verify.cli import network_input


def parsed(*words):
    parser = argparse.ArgumentParser()
    network_input.add_network_arguments(parser)
    return parser.parse_args(list(map(str, words)))


def test_flags_reach_the_readers_and_notes_go_to_standard_error(tmp_path, capsys):
    (tmp_path / "net.csv").write_text("Кто;Кого;p;q\nАня;Боб;1;1,500\nБоб;Боб;1;", "cp1251")
    (tmp_path / "x.csv").write_text("Аня;1,500\nБоб;2", "cp1251")
    flags = "--format edges --header --reverse --weight q --missing 3 --encoding cp1251"
    arguments = parsed(tmp_path / "net.csv", *flags.split(), "--decimal", "comma")
    network = network_input.load_network(arguments)
    assert network.row(network.index("Боб")).weights == (1, 2)
    assert network_input.load_opinions(arguments, tmp_path / "x.csv", network) == [1.5, 2]
    out, err = capsys.readouterr()
    assert not out and "j listens to i" in err


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,b", [0, 1]),
        (" b , a,b,", [1, 0]),
        ('"a,b"', [2]),
        ('a, "Lee, Zoe\u0308"', [0, 3]),
        ("Lee, Zoë", [3]),
        ("", []),
    ],
)
def test_lists_of_nodes(text, expected):
    network = Network(np.eye(4), ["a", "b", "a,b", "Lee, Zoë"])
    assert network_input.parse_nodes(network, text) == expected


@pytest.mark.parametrize(("text", "cause"), [("1,9", "no node '9'"), ('1,"2', "quotes")])
def test_bad_lists_of_nodes(text, cause):
    with pytest.raises(InputError, match=cause):
        network_input.parse_nodes(Network(np.eye(2)), text)
