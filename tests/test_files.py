"""A failure to save never damages what was there."""

import errno
import os
import signal
from pathlib import Path

import pytest

from ringfence.errors import RingfenceError
from ringfence.files import write_files

OLD, NEW = {"a.csv": b"old a", "b.csv": b"old b"}, {"a.csv": b"new a", "b.csv": b"new b"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def on_call(monkeypatch, owner, name, number, action):
    original, calls = getattr(owner, name), []

    def patched(*arguments, **options):
        calls.append(1)
        if len(calls) == number:
            action()
        return original(*arguments, **options)

    monkeypatch.setattr(owner, name, patched)


def fill_the_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("owner", "name", "number"),
    [(os, "mkdir", 2), (os, "fsync", 2), *((Path, "replace", n) for n in (1, 2, 3, 4))],
)
def test_a_failure_at_any_step_leaves_the_earlier_files(tmp_path, monkeypatch, owner, name, number):
    write_files(tmp_path, OLD)
    on_call(monkeypatch, owner, name, number, fill_the_disk)
    with pytest.raises(RingfenceError, match="no space left"):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == OLD


@pytest.mark.parametrize(
    ("owner", "name", "expected"), [(os, "fsync", OLD), (Path, "replace", NEW)]
)
def test_an_interrupt_leaves_all_the_old_files_or_all_the_new(
    tmp_path, monkeypatch, owner, name, expected
):
    write_files(tmp_path, OLD)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    on_call(monkeypatch, owner, name, 2, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, NEW)
    signal.signal(signal.SIGINT, before)
    assert contents(tmp_path) == expected


def test_a_failure_leaves_no_new_folder(tmp_path, monkeypatch):
    on_call(monkeypatch, os, "fsync", 1, fill_the_disk)
    with pytest.raises(RingfenceError):
        write_files(tmp_path / "deep" / "out", NEW)
    assert not list(tmp_path.iterdir())
