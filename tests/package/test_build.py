"""A second build reuses a translation only while all that it was made from is the same."""

import os
import runpy

import pytest

from tests.helpers.support import ROOT


@pytest.fixture
def refresh():
    return runpy.run_path(str(ROOT / "src/translate.py"))["refresh"]


def test_contents_decide_and_times_do_not(refresh, tmp_path):
    source, target, made = tmp_path / "a.pxd", tmp_path / "a.b.c", []

    def write(path):
        made.append(source.read_text())
        return bool(path.write_text("C"))

    for text, time in ("one", 2000), ("one", 3000), ("two", 1000), ("one", 1000):
        source.write_text(text)
        os.utime(source, (time, time))
        assert refresh(target, [str(source)], write)
    assert made == ["one", "two", "one"]


def test_what_a_failure_leaves_is_not_reused(refresh, tmp_path):
    source, target = tmp_path / "a.pyx", tmp_path / "a.c"
    source.write_text("good")
    assert refresh(target, [str(source)], lambda path: bool(path.write_text("C")))
    source.write_text("bad")
    assert not refresh(target, [str(source)], lambda path: not path.write_text("half"))
    source.write_text("good")
    assert refresh(target, [str(source)], lambda path: bool(path.write_text("C")))
    assert target.read_text() == "C"
