import doctest

from tests.support import ROOT


def test_the_examples_of_the_python_interface_give_what_the_page_says(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile("docs/python.md", module_relative=False, encoding="utf-8")
    assert failed == 0 and attempted > 30
