import pytest

from ctwm_verify import InputError, read_network
from ctwm_verify.files import source
from ctwm_verify.runtime.worker import Worker, pack, unpack


@pytest.fixture(scope="session")
def workers():
    yield (started := [])
    for worker in started:
        worker.close()


@pytest.fixture(autouse=True)
def one_process_apart(workers, monkeypatch):
    """Files that are read in a process of their own share one, for as long as it lives."""

    def stream(read, data, time_limit):
        if not workers or not workers[-1].alive:
            workers.append(Worker())
        return map(unpack, workers[-1].run(pack(read, data), time_limit))

    monkeypatch.setattr(source, "stream", stream)


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes, and give the path."""

    def save(content, name="data.txt"):
        path = tmp_path / name
        path.unlink(missing_ok=True)  # quicker than cutting it short
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda content, name="data.txt", **options: read_network(saved(content, name), **options)


@pytest.fixture
def links():
    """A network in short: `a>b:2 a>c:1 ...`, each row in lowest whole numbers."""

    def written(network):
        return " ".join(
            f"{label}>{network.labels[j]}:{weight}"
            for i, label in enumerate(network.labels)
            for j, weight in zip(*network.row(i)[:2], strict=True)
        )

    return written


@pytest.fixture
def refusal(read):
    """The message with which a file is refused. It must start with the file's name."""

    def message(content, name="data.txt", **options):
        with pytest.raises(InputError) as caught:
            read(content, name, **options)
        assert f"{name}: " in str(caught.value)
        return str(caught.value)

    return message
