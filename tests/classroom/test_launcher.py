import os
import sys

import pytest

from optlab.classroom import launcher


@pytest.fixture
def launched(monkeypatch, tmp_path):
    """The command that would have replaced this process."""
    command = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(os, "execv", lambda _, words: command.extend(words))
    monkeypatch.setattr(launcher.subprocess, "call", command.extend)
    return command


def test_copies_the_labs_and_never_overwrites(tmp_path, launched):
    folder = tmp_path / "мой курс"
    assert launcher.main([str(folder), "--copy-only"]) == 0
    assert len(list(folder.iterdir())) == 16 and not launched
    mine, lost = folder / "00_start_here.ipynb", folder / "13_particle_swarm.ipynb"
    mine.write_text("my work")
    lost.unlink()
    launcher.main(["--copy-only", "--solutions", str(folder)])
    assert mine.read_text() == "my work" and lost.exists()
    assert len(list((folder / "solutions").glob("*.ipynb"))) == 16


def test_starts_jupyterlab_on_loopback_with_its_own_token(tmp_path, launched):
    launcher.main(["--port", "8890", "--no-browser", "work"])
    assert launched[:3] == [sys.executable, "-m", "jupyterlab"]
    assert {"--ip=127.0.0.1", "--port=8890", "--no-browser"} < set(launched)
    assert "token" not in " ".join(launched[1:]) and "00_start_here" in " ".join(launched)
    assert os.getcwd() == str(tmp_path / "work")
    assert os.get_exec_path()[0] == os.path.dirname(sys.executable)


def test_a_flag_of_the_users_own_takes_the_place_of_ours(launched):
    launcher.main(["--ip=localhost"])
    assert [word for word in launched if word.startswith("--ip")] == ["--ip=localhost"]


def test_a_folder_that_cannot_be_made(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert launcher.main([str(tmp_path / "file"), "--copy-only"]) == 1
    assert "cannot copy the course" in capsys.readouterr().err


def test_saving_drops_our_dead_widgets_and_nobody_elses():
    widget = "application/vnd.jupyter.widget-view+json"
    ours = {
        "text/plain": ["<optlab explorer: run this cell to use it>"],
        widget: {},
        "image/png": "",
    }
    theirs = {"text/plain": "IntSlider(value=0)", widget: {}}
    cells = [{"outputs": [{"data": ours}, {"data": theirs}, {"text": "hello"}]}, {}]
    launcher.keep_pictures({"type": "notebook", "content": {"cells": cells}}, path="a.ipynb")
    launcher.keep_pictures({"type": "file", "content": "text"})
    assert set(ours) == {"text/plain", "image/png"} and widget in theirs
