"""No command writes over its input, and each ends with advice that it can take."""

import os
import subprocess
import sys

import click
import pytest

from nltk_bgi.cli import options
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.cli.program import program

NO_PATHS = {"encoding", "column", "fileids", "speakers", "tier", "scheduler", "columns"}
TEXT = "the dog talks\n"


def of_type(command, kind):
    return [parameter for parameter in command.params if parameter.type is kind]


PAIRS = [
    pytest.param(command, source, target, id=f"{name} {source.name} {target.name}")
    for name, command in program.commands.items()
    for source in of_type(command, INPUT)
    for target in of_type(command, OUTPUT)
]


@pytest.mark.parametrize("command", program.commands.values(), ids=program.commands)
def test_every_path_is_an_input_or_an_output(command):
    assert isinstance(command, GuardedCommand)
    assert {parameter.name for parameter in of_type(command, click.STRING)} <= NO_PATHS


@pytest.mark.parametrize(("command", "source", "target"), PAIRS)
def test_no_output_may_be_an_input(cli, written, command, source, target):
    path, arguments = written(TEXT, "mine.html"), []
    for parameter in command.params:
        if isinstance(parameter, click.Argument):
            arguments.append("mine.html" if parameter is source else "other")
        elif parameter in (source, target):
            arguments += [parameter.opts[0], "mine.html"]
    assert "would write over" in cli(command.name, *arguments, status=2).err
    assert path.read_text() == TEXT


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_nor_through_a_link_or_a_folder(cli, written, tmp_path, link):
    (tmp_path / "texts").mkdir()
    link(path := written(TEXT, "texts/mine.txt"), tmp_path / "report.html")
    for corpus, output in ("texts/mine.txt", "report.html"), ("report.html", path), ("texts", path):
        assert "would write over" in cli("compare", corpus, "--html", output, status=2).err
    assert path.read_text() == TEXT


def test_nor_through_the_standard_streams(cli, written, monkeypatch):
    path = written(TEXT, "mine.txt")
    with path.open() as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stdin", stream)
        assert "standard input" in cli("compare", "-", "--html", path, status=2).err
    with path.open("a") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        assert "standard output would" in cli("parse", "m.bgi", path, status=2).err
    assert path.read_text() == TEXT


def test_an_earlier_output_is_still_replaced(cli, ideal, written):
    ideal.save("m.bgi")
    page = written("old", "page.html")
    cli("show", "m.bgi", "--corpus", written(TEXT), "--html", page)
    assert page.read_text().startswith("<!doctype")


@pytest.mark.parametrize("command", [["parse", "m.bgi"], ["suggest", "m.bgi", "text.txt"]])
def test_out_of_memory_names_only_options_that_help(cli, monkeypatch, command):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(options, "load_grammar", exhausted)
    advice = cli(*command, status=1).err
    assert "--max-length" in advice and "--jobs" in advice and " -n" not in advice


def test_prose_that_is_read_by_the_line_gets_a_warning(cli, written):
    story = written("The dog barks. The cat\nnaps at home. Bob talks.\n\n" * 10)
    cli("induce", story, "--format", "prose", "--method", "greedy", "-o", "m.bgi")
    assert "give --format prose" in cli("suggest", "m.bgi", story).err
    assert "give --format prose" not in cli("suggest", "m.bgi", story, "--format", "prose").err
    wrapped = written("The cat\nnaps at home.\n", "wrapped.txt")
    assert "give --format prose" in cli("score", "m.bgi", wrapped).err
    by_line = written("The dog barks.\nBob talks.\n", "lines.txt")
    assert "warning" not in cli("score", "m.bgi", by_line).err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("library", ["click", "numba", "nltk"])
def test_ctrl_c_during_start_up_prints_one_line(library):
    program = f"""
import os, runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Interrupter:
    def find_spec(self, name, *_):
        if name == "{library}":
            os.kill(os.getpid(), signal.SIGINT)
sys.meta_path.insert(0, Interrupter())
runpy.run_module("nltk_bgi", run_name="__main__")
"""
    ended = subprocess.run([sys.executable, "-c", program, "parse"], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (130, "nltk-bgi: interrupted\n")


@pytest.mark.parametrize(
    ("arguments", "needless"),
    [(["--help"], ["numpy", "nltk"]), (["parse", "--help"], ["nltk_bgi.trainers"])],
)
def test_a_command_imports_only_what_it_needs(arguments, needless):
    program = (
        f"import sys; from nltk_bgi.cli.program import run; run({arguments}); print(*sys.modules)"
    )
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "Usage: nltk-bgi" in ended.stdout
    assert set(needless).isdisjoint(ended.stdout.split())
