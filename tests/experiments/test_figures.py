from ctwm_verify.experiments.figures import inertia_figure, pinning_figure
from ctwm_verify.experiments.graphs import READINGS


def rows(model, exact=True):
    return [
        {"model": model, **reading._asdict(), "p": p, "exact": exact, "clustering": 1 - p}
        | {"mean": k + p, "ci95": [k + p - 0.25, k + p + 0.25]}
        for k, reading in enumerate(READINGS)
        for p in (0.25, 0.5)
    ]


def test_each_reading_has_its_numbers_and_a_look_that_needs_no_colour():
    pins, clustering = pinning_figure(rows("ws")).axes
    curves, labels = pins.get_legend_handles_labels()
    assert labels == list(map(str, READINGS))
    assert [list(curve.get_ydata()) for curve in curves] == [[k + 0.25, k + 0.5] for k in range(4)]
    assert len({(curve.get_marker(), curve.get_linestyle()) for curve in curves}) == 4
    assert pins.collections[0].get_segments()[0].tolist() == [[0.25, 0], [0.25, 0.5]]
    assert list(clustering.lines[0].get_ydata()) == [0.75, 0.5]


def test_unproved_minima_are_not_labelled_as_the_fewest():
    left, right, *_ = pinning_figure(rows("er") + rows("ws", exact=False)).axes
    assert "Fewest" in left.get_ylabel() and "unproved" in right.get_ylabel()


def test_the_histograms_show_every_prediction():
    counts = {"median_inertia": [2, 1, 1], "average_inertia": [1, 1, 2], "median": [0, 0, 4]}
    histogram = {"left_edges": [0, 0.1, 0.2], "counts": counts}
    panels = inertia_figure({"histogram": histogram, "protocol": {"error": "relative"}}).axes
    heights = [[bar.get_height() for bar in panel.patches] for panel in panels]
    assert heights == [[50, 25, 25, 25, 25, 50], [50, 25, 25, 0, 0, 100]]
    assert panels[0].get_xticklabels()[-1].get_text() == "≥ 0.2"
