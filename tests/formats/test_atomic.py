import errno
import gzip
import os

import pytest

from symals import FileError
from symals.formats.atomic import check_writable, write_atomically
from tests.support.outside import linux_only


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    (tmp_path / "out").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((FileError, KeyboardInterrupt)):
        write_atomically(tmp_path / "out", "new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out": "old"}


@linux_only
def test_links_modes_and_devices_survive(tmp_path):
    (tmp_path / "real").touch(0o640)
    (tmp_path / "link").symlink_to("real")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o640
    with pytest.raises(FileError, match="No space"):
        write_atomically("/dev/full", "new")


def test_gz_is_compressed(tmp_path):
    write_atomically(tmp_path / "out.gz", "text")
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()) == b"text"


def test_bad_paths_are_known_beforehand(tmp_path):
    for path in (
        tmp_path,
        tmp_path / "absent" / "out",
        f"{tmp_path}/folder/",
        tmp_path / ("x" * 300),
    ):
        with pytest.raises(FileError, match="cannot write"):
            check_writable(path)
    check_writable(tmp_path / "fine")
    assert not list(tmp_path.iterdir())


@linux_only
def test_another_hard_link_keeps_the_old_content(tmp_path):
    (tmp_path / "out").write_text("old")
    (tmp_path / "twin").hardlink_to(tmp_path / "out")
    write_atomically(tmp_path / "out", "new")
    assert (tmp_path / "twin").read_text() == "old"


@linux_only
def test_a_descriptor_that_cannot_be_written_is_known_beforehand(tmp_path):
    (tmp_path / "input").write_text("old")
    with open(tmp_path / "input") as file, pytest.raises(FileError):
        check_writable(f"/dev/fd/{file.fileno()}")
