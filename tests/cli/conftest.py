import pytest


@pytest.fixture
def drafts(monkeypatch):
    """Figures are still drawn and saved, but coarsely and without fitting their margins."""
    from matplotlib.figure import Figure

    save = Figure.savefig

    def draft(figure, *file, **options):
        figure.set_layout_engine("none")
        save(figure, *file, **options | {"dpi": 30})

    monkeypatch.setattr(Figure, "savefig", draft)
