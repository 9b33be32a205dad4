"""Pinned files, from a mirror that each test makes: a folder, or a server on loopback."""

import hashlib
import socket
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import shopbench
from shopbench import Suite, SuiteEntry
from shopbench.suites import (
    Pinned,
    Unavailable,
    adopt_copies,
    fetch_suite,
    is_at_hand,
    load_pinned,
)
from shopbench.suites.downloads import GITHUB

FOLDER = "owner/repository/commit"


@pytest.fixture
def served(tmp_path):
    """The folder with three instances that the mirror offers."""
    folder = tmp_path / "mirror" / FOLDER
    folder.mkdir(parents=True)
    for time in (3, 4, 5):
        (folder / f"shop{time}.fjs").write_text(f"1 2\n2 1 1 {time} 1 2 9\n")
    return folder


@pytest.fixture
def suite(served, tmp_path, monkeypatch):
    monkeypatch.setenv("SHOPBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("SHOPBENCH_MIRROR", str(tmp_path / "mirror"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return Suite(name="mine", version=1, entries=map(pinned_entry, sorted(served.iterdir())))


def pinned_entry(path):
    file = Pinned(f"{GITHUB}{FOLDER}/{path.name}", hashlib.sha256(path.read_bytes()).hexdigest())
    fingerprint = shopbench.fingerprint(shopbench.read_instance(path))
    load = partial(load_pinned, "mine", path.stem, file, fingerprint)
    return SuiteEntry(name=path.stem, fingerprint=fingerprint, load=load, pinned=file)


@pytest.fixture(params=["folder", "file URL", "server"])
def any_mirror(request, suite, tmp_path, monkeypatch):
    root = tmp_path / "mirror"
    if request.param != "server":
        monkeypatch.setenv(
            "SHOPBENCH_MIRROR", root.as_uri() if "URL" in request.param else str(root)
        )
        yield
        return
    handler = partial(SimpleHTTPRequestHandler, directory=root)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("SHOPBENCH_MIRROR", f"http://127.0.0.1:{server.server_port}/")
        yield
        server.shutdown()


def test_a_file_is_fetched_on_first_use_and_then_comes_from_the_cache(suite, served, any_mirror):
    first, second, _ = suite.entries
    instance = first.load()
    (served / "shop3.fjs").unlink()
    assert first.load() == instance
    assert not is_at_hand(second)


def test_a_suite_is_fetched_once(suite, any_mirror):
    assert (fetch_suite(suite), fetch_suite(suite)) == (3, 0)
    assert all(map(is_at_hand, suite.entries))


def test_a_wrong_checksum_is_refused_and_not_kept(suite, served, any_mirror, tmp_path):
    (served / "shop3.fjs").write_text("1 2\n2 1 1 3 1 2 9 \n")
    with pytest.raises(Unavailable, match=r"shop3\.fjs is refused: its SHA-256"):
        suite.entries[0].load()
    assert not list((tmp_path / "cache" / "instances").iterdir())


def test_a_file_that_the_mirror_lacks_is_named(suite, served, any_mirror):
    (served / "shop5.fjs").unlink()
    with pytest.raises(Unavailable, match=r"shop5\.fjs"):
        fetch_suite(suite)


def test_a_damaged_copy_in_the_cache_is_replaced(suite, any_mirror):
    entry = suite.entries[0]
    instance = entry.load()
    entry.pinned.cached().write_text("1 1\n1 1 1 1\n")
    assert entry.load() == instance


def test_without_a_connection_one_line_says_how_to_get_the_suite(suite, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SHOPBENCH_MIRROR", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(Unavailable, match="suite mine could not be had") as raised:
            fetch_suite(suite)
    [line] = str(raised.value).splitlines()
    assert "shopbench fetch mine --from DIR" in line


def test_a_cache_that_cannot_be_written_is_named(suite, any_mirror, tmp_path):
    (tmp_path / "cache").write_text("a file in the way")
    with pytest.raises(Unavailable, match="SHOPBENCH_CACHE"):
        fetch_suite(suite)


def test_own_copies_are_recognised_by_meaning(suite, served, tmp_path):
    own = tmp_path / "own" / "deep"
    own.mkdir(parents=True)
    (own / "counted-from-0.txt").write_text("1 2 1\n2 1 0 4 1 1 9\n")
    (own / "shop3.fjs").write_text("1 2\n2 1 1 30 1 2 9\n")
    (own / "notes.txt").write_text("not an instance")
    (served / "shop4.fjs").unlink()

    wanted = {entry.fingerprint for entry in suite.entries}
    assert adopt_copies(wanted, own.parent) == {suite.entry("shop4").fingerprint}
    assert suite.entry("shop4").load().name == "shop4"
    assert fetch_suite(suite) == 2


def test_passing_faults_are_tried_again_and_the_servers_wish_is_heeded(
    suite, tmp_path, monkeypatch
):
    faults, waits = [429, None, 503], []

    class Flaky(SimpleHTTPRequestHandler):
        def do_GET(self):
            if not faults:
                super().do_GET()
            elif status := faults.pop(0):  # otherwise the connection is dropped
                self.send_response(status)
                self.send_header("Retry-After", "7" if status == 429 else "0")
                self.end_headers()

    monkeypatch.setattr("shopbench.suites.downloads.time.sleep", waits.append)
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(Flaky, directory=tmp_path / "mirror")
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("SHOPBENCH_MIRROR", f"http://127.0.0.1:{server.server_port}")
        assert suite.entries[0].load().jobs
        server.shutdown()
    assert waits == [7, 1, 2]
