import hashlib
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import gaitlab as gl
from gaitlab.datasets import origins

NAME = "felius/H1"
(PATH,) = gl.datasets.entries()[NAME].files


@pytest.fixture
def origin(tmp_path, monkeypatch):
    """A loopback server that stands in for one origin, and serves a simulated walk."""
    served = gl.simulate.save(gl.simulate.walk(duration_s=8), tmp_path / "origin" / PATH)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "origin")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/felius/"
        monkeypatch.setitem(origins.ORIGINS, "felius", origins.ORIGINS["felius"]._replace(url=url))
        monkeypatch.setitem(
            origins.checksums(), PATH, hashlib.sha256(served.read_bytes()).hexdigest()
        )
        monkeypatch.setattr(origins, "cache_folder", lambda: tmp_path / "cache")
        monkeypatch.delenv("GAITLAB_DATA", raising=False)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        server.served = served
        yield server
        server.shutdown()


def test_downloads_once_with_progress_and_credit(origin, tmp_path, capsys):
    assert len(gl.datasets.load(NAME).acc) == 800
    shown = capsys.readouterr()
    assert "Credit: Felius" in shown.out
    assert "100%" in shown.err
    origin.served.unlink()
    assert "Licence" in gl.datasets.load(NAME).notes[0]
    assert [path for path in (tmp_path / "cache").rglob("*") if path.is_file()] == [
        tmp_path / "cache" / PATH
    ]


def test_a_wrong_checksum_is_refused_and_not_kept(origin, tmp_path):
    origin.served.write_text("<html>Please log in</html>")
    with pytest.raises(gl.GaitError, match="checksum"):
        gl.datasets.load(NAME)
    assert not (tmp_path / "cache" / PATH).exists()


def test_no_connection_says_what_to_do(origin):
    origin.shutdown()
    origin.server_close()
    with pytest.raises(gl.GaitError, match=r"network.*GAITLAB_DATA"):
        gl.datasets.load(NAME)


def test_the_cache_serves_as_an_offline_folder(origin, tmp_path, monkeypatch):
    gl.datasets.prefetch(NAME)
    monkeypatch.setenv("GAITLAB_DATA", str(tmp_path / "cache"))
    assert gl.datasets.load(NAME).group == "healthy"
    with pytest.raises(gl.GaitError, match="has no felius"):
        gl.datasets.load("felius/H5")
    (tmp_path / "cache" / PATH).write_text("changed")
    with pytest.raises(gl.GaitError, match="checksum"):
        gl.datasets.load(NAME)


def test_checksums_and_origins_are_the_documented_ones(data):
    listed = dict(line.split()[::-1] for line in (data / "SHA256SUMS").read_text().splitlines())
    assert origins.checksums().items() <= listed.items()
    readme = (data / "README.md").read_text("utf-8")
    for origin in origins.ORIGINS.values():
        assert all(part in readme for part in origin.url.split("/")[3:])


def test_recordings_carry_events_groups_and_legs(data):
    rec = gl.datasets.load("voisard/1-1")
    assert rec.reference.iloc[0].tolist() == [5.07, "right", 4.59]
    assert (rec.group, rec.info["age"], rec.info["turns_s"]) == ("healthy", 49, [(13.16, 14.74)])
    assert set(rec.left_leg.reference["side"]) == {"left"}
    assert gl.datasets.load("voisard/1-1", legs=False).left_leg is None
    people = gl.datasets.catalog("felius").groupby("group")["person"].nunique()
    assert people.to_dict() == {"healthy": 16, "rehabilitation": 2, "stroke": 15}
    assert gl.datasets.footswitch_strides()["person"].nunique() == 64


@pytest.mark.parametrize(
    ("call", "name", "cure"),
    [
        (gl.datasets.load, "voisard/1_1", "voisard/.*-"),
        (gl.datasets.load, "gaitmap/healthy", "load_legs"),
        (gl.datasets.load_legs, "felius/H1", "has_legs"),
        (gl.datasets.catalog, "nobody", "voisard"),
    ],
)
def test_wrong_names(call, name, cure):
    with pytest.raises(gl.GaitError, match=cure):
        call(name)
