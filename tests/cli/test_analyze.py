import pytest

TWO_PAIRS = "from,to,weight\nAnn,Bob,2\nBob,Ann,2\nBob,$x^$,1\n$x^$,=Dee,1\n=Dee,$x^$,1\n"


@pytest.fixture
def pairs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pairs.csv").write_text(TWO_PAIRS)
    return tmp_path / "pairs.csv"


def test_the_json_fields(cli, pairs):
    run = cli("analyze", pairs, "--json")
    assert run.status == 0
    assert (run.json["nodes"], run.json["links"]) == (4, 5)
    assert (run.json["always_consensus"], run.json["split"]) == (False, ["Ann", "Bob"])
    links = [["Ann", "Bob"], ["Bob", "Ann"], ["$x^$", "=Dee"], ["=Dee", "$x^$"]]
    assert run.json["decisive_links"] == run.json["essential_links"] == links
    assert run.json["forces_disagreement"] is True
    assert run.json["essential_graph"]["closed_groups"] == [["Ann", "Bob"], ["$x^$", "=Dee"]]
    assert any("Scaled" in note for note in run.json["notes"])


def test_the_saved_start_is_an_equilibrium_that_simulate_reads(cli, pairs):
    for _ in range(2):  # its own output may be replaced
        assert cli("analyze", pairs, "--save-start", "start.csv").status == 0
    assert cli("analyze", pairs, "--opinions", "start.csv", "--json").json["equilibrium"] is True
    state = cli("simulate", pairs, "--opinions", "start.csv", "--json").json["state"]
    assert state == {"Ann": 1, "Bob": 1, "$x^$": 0, "=Dee": 0}


def test_moving_nodes_are_named(cli, pairs):
    pairs.with_name("x.csv").write_text("Ann,1/3\nBob,1\n$x^$,0\n=Dee,0\n")
    assert "Ann moves from 1/3 towards 1" in cli("analyze", pairs, "--opinions", "x.csv").out


def test_a_set_is_checked_and_the_sets_are_listed(cli, pairs):
    run = cli("analyze", pairs, "--set", "Bob,$x^$,=Dee", "--list-cohesive", "--json")
    assert run.json["set"]["cohesive"] is False
    assert (run.json["set"]["leaving"], run.json["set"]["joining"]) == (
        {"Bob": "1/3"},
        {"Ann": "1"},
    )
    assert [len(found["members"]) for found in run.json["cohesive_sets"]] == [2, 2, 4]
    text = cli("analyze", pairs, "--set", "Ann,Bob", "--list-cohesive").out
    assert "is maximal cohesive" in text
    assert "{Ann, Bob}  minimal, maximal" in text


def test_the_text_warns_where_the_printed_theorem_would_mislead(cli, pairs):
    pairs.write_text("a,b\nb,c\nc,a\n")
    run = cli("analyze", pairs, "--undirected", "--save-start", "start.csv")
    assert "Every start reaches consensus" in run.out
    assert "false at ties" in run.out
    assert "there is no split" in run.err
    assert not pairs.with_name("start.csv").exists()


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
@pytest.mark.usefixtures("drafts")
def test_plots_are_written_and_replaced_whatever_the_labels(cli, pairs, suffix):
    for _ in range(2):
        assert cli("analyze", pairs, "--plot", f"camps.{suffix}").status == 0
    assert pairs.with_name(f"camps.{suffix}").stat().st_size > 1000


@pytest.mark.parametrize("n", [1, 130, 450])
@pytest.mark.usefixtures("drafts")
def test_every_size_of_network_can_be_drawn(cli, pairs, n):
    pairs.write_text("from,to\n" + "".join(f"v{i},v{(i + 1) % n}\n" for i in range(n)))
    assert cli("analyze", pairs, "--plot", "ring.png").status == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--save-start", "pairs.csv"], "is an input"),
        (["--save-start", "mine.png"], "no earlier output"),
        (["--plot", "mine.png"], "no earlier output"),
        (["--plot", "camps.txt"], "ends in"),
        (["--plot", "a.png", "--save-start", "a.png"], "a file each"),
        (["--set", "Eve"], "no node 'Eve'"),
        (["--set", ""], "empty"),
    ],
)
def test_bad_requests_change_nothing(cli, pairs, words, message):
    pairs.with_name("mine.png").write_text("mine")
    run = cli("analyze", pairs, *words)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert (pairs.read_text(), pairs.with_name("mine.png").read_text()) == (TWO_PAIRS, "mine")


def test_a_large_network_is_undecided_without_time_and_its_sets_are_not_listed(cli, pairs):
    pairs.write_text("from,to\n" + "".join(f"v{i},v{(i + 1) % 30}\n" for i in range(30)))
    run = cli("analyze", pairs, "--time-limit", "1e-9", "--json")
    assert (run.status, run.json["always_consensus"], run.json["split"]) == (3, None, None)
    assert len(run.json["undecided_essential_links"]) == 30
    assert "undecided" in cli("analyze", pairs, "--time-limit", "1e-9").out
    assert cli("analyze", pairs, "--list-cohesive").status == 2
