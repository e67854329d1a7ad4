import pytest

from ctwm_verify.pinning.minimum import PinSearch


@pytest.fixture
def network(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text('from,to\nBob,"Lee, Ann"\nCy,Bob\n@Dee,@Dee\n')
    return path


def test_the_fewest_pins(cli, network):
    run = cli("pin", network, "--json")
    assert run.status == 0
    assert sorted(run.json["pins"]) == ["@Dee", "Lee, Ann"]
    assert (run.json["lower_bound"], run.json["optimal"]) == (2, True)
    assert run.json["order"] == ["Bob", "Cy"]


def test_the_printed_pins_can_be_pasted_into_check(cli, network):
    pins = cli("pin", network).out.splitlines()[1].removeprefix("Pins: ")
    assert cli("pin", network, "--check", pins, "--json").json["controllable"] is True


def test_a_check_names_the_set_that_resists(cli, network):
    run = cli("pin", network, "--check", "Bob,@Dee", "--json")
    assert (run.status, run.json["controllable"]) == (0, False)
    assert (run.json["resisting"], run.json["order"]) == (["Lee, Ann"], ["Cy"])
    assert len(cli("pin", network, "--check", "", "--json").json["resisting"]) == 4
    assert cli("pin", network, "--check", "Eve").status == 2


def test_without_a_proof_it_does_not_say_optimal(cli, network):
    network.write_text("from,to\n" + "".join(f"v{i},v{(i + 1) % 99}\n" for i in range(99)))
    run = cli("pin", network, "--undirected", "--time-limit", "1e-9")
    assert "Best set found" in run.out
    assert "optimal" not in run.out


def test_an_interrupted_search_keeps_its_best(cli, network, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(PinSearch, "improve", interrupt)
    run = cli("pin", network, "--json")
    assert (run.status, len(run.json["pins"])) == (130, 2)


def test_dolphins_are_proved_optimal(cli, shared_data):
    run = cli("pin", shared_data / "networks" / "soc-dolphins.mtx", "--time-limit", 1e6, "--json")
    assert (len(run.json["pins"]), run.json["optimal"]) == (12, True)
