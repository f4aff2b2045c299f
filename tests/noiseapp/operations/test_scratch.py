import os
import shutil
import tempfile
from pathlib import Path

from noiseapp.operations.storage import remove_old_drafts
from noiseapp.scratch import remove_abandoned, scratch_folder, temp_dir


def test_only_abandoned_folders_are_removed(settings, tmp_path):
    """A really killed worker is in tests/services/test_office.py."""
    settings.DATA_DIR = tmp_path
    for name in (".noiseapp-scratch-dead", ".work-old", ".work-young", "files"):
        (tmp_path / name).mkdir()
    for name in (".work-old", "files"):
        os.utime(tmp_path / name, (0, 0))
    (tmp_path / ".noiseapp-scratch-link").symlink_to(tmp_path / "files")
    kept = {".work-young", "files", ".noiseapp-scratch-link"}
    with scratch_folder(tmp_path) as live:
        os.utime(live.parent, (0, 0))
        remove_abandoned()
        assert {path.name for path in tmp_path.iterdir()} == {*kept, live.parent.name}
    assert {path.name for path in tmp_path.iterdir()} == kept
    assert not list((tmp_path / "files").iterdir())


def test_a_process_survives_the_clearing_of_its_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    temp_dir.start()
    try:
        shutil.rmtree(*tmp_path.iterdir())
        temp_dir.renew()
        assert Path(tempfile.mkdtemp()).parents[2] == tmp_path
    finally:
        temp_dir.stop()
    assert not list(tmp_path.iterdir())


def test_only_old_drafts_leave_the_file_storage(tmp_path):
    for name in (".draft-old", "stored", ".draft-young"):
        (tmp_path / name).touch()
    for name in (".draft-old", "stored"):
        os.utime(tmp_path / name, (0, 0))
    remove_old_drafts(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"stored", ".draft-young"}
