import argparse
import json
import subprocess
import sys
import time
from itertools import count

import numpy as np
import pytest

from ctwm_verify import InputError, Network
from ctwm_verify.cli import network_input, watch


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


def test_a_given_time_limit_stops_reading(cli, monkeypatch):
    monkeypatch.setattr(network_input, "read_network", lambda *_, **__: time.sleep(600))
    for name in ("_TICK", "_TELL_EVERY", "_LEAST_SECONDS"):
        monkeypatch.setattr(watch, name, 1e-3)
    for command in (["analyze"], ["pin"], ["simulate", "--opinions", "x.csv"]):
        run = cli(*command, "slow.csv", "--time-limit", 0.1, "--json")
        assert run.status == 3 and "slow.csv: the time limit of 0.1 s" in run.json["error"]


def test_long_reading_shows_progress_and_outlasts_the_default_limit(cli, monkeypatch):
    network = Network(np.eye(2))
    monkeypatch.setattr(network_input, "read_network", lambda *_, **__: time.sleep(0.05) or network)
    monkeypatch.setattr(watch, "time_left", lambda arguments: 0)
    for name in ("_TICK", "_TELL_EVERY", "_LEAST_SECONDS"):
        monkeypatch.setattr(watch, name, 1e-3)
    run = cli("pin", "slow.csv", "--check", "1")
    assert run.status == 0 and "Reading slow.csv" in run.err


def test_work_on_a_large_network_is_given_up_far_past_the_limit(cli, monkeypatch):
    monkeypatch.setattr(network_input, "load_network", lambda arguments: Network(np.eye(2)))
    monkeypatch.setattr("ctwm_verify.cli.analyze.analyze", lambda *_, **__: sum(1 for _ in count()))
    for name in ("_TICK", "_GRACE", "_LARGE"):
        monkeypatch.setattr(watch, name, 1e-3)
    run = cli("analyze", "large.csv", "--time-limit", 0.01)
    assert run.status == 3 and "large.csv: the time limit" in run.err


def test_the_flags_for_columns(cli, tmp_path):
    (net := tmp_path / "net.csv").write_text("p,q,start,end\n1,2,1,5\n2,1,1,7")
    (x := tmp_path / "x.csv").write_text("node,before,after\n1,0,3\n2,1,3")
    words = (net, "--ends", "p,q", "--opinions", x)
    assert "--column" in cli("analyze", *words).err
    assert cli("analyze", *words, "--column", "after", "--json").json["equilibrium"]
    assert "--target-column" in cli("simulate", *words, "--column", "before", "--target", x).err


def test_ctrl_c_during_start_up_prints_no_traceback():
    program = """
import os, signal, sys
from ctwm_verify.cli.main import main
class Interrupting:
    def find_spec(name, *_):
        if name == "numpy":
            os.kill(os.getpid(), signal.SIGINT)
sys.meta_path.insert(0, Interrupting)
signal.signal(signal.SIGINT, signal.default_int_handler)
main(["analyze", "net.csv", "--json"])
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (130, "ctwm-verify: interrupted\n")
    assert json.loads(run.stdout) == {"error": "interrupted"}
