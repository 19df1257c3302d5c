"""Runs the code that the manual prints, as it is printed, against a real service."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).parents[3]
RUNNERS = {"sh": ["bash", "-e", "-c"], "python": [sys.executable, "-c"], "r": ["Rscript", "-"]}


def block(page: str, heading: str, language: str) -> str:
    """The first block of code in this language under a heading."""
    section = (REPOSITORY / "docs" / page).read_text(encoding="utf-8").split(f"# {heading}\n", 1)[1]
    return re.search(rf"```{language}\n(.*?)```", section, re.DOTALL)[1]


class Reader:
    """Someone at the root of a clone, with `pricinggrid` on their PATH."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        for name in ("protos", "examples"):
            shutil.copytree(REPOSITORY / name, folder / name)
        program = Path(shutil.which(os.environ.get("PRICINGGRID_PROGRAM", "pricinggrid")))
        self.environment = os.environ | {
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), str(program.parent), os.environ["PATH"]]),
            "PRICINGGRID_DATA": str(folder / "data"),
            "no_proxy": "127.0.0.1",
        }

    def run(self, page: str, heading: str, language: str) -> str:
        code = block(page, heading, language)
        command = RUNNERS[language] if language == "r" else [*RUNNERS[language], code]
        done = subprocess.run(
            command, input=code, cwd=self.folder, env=self.environment, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == 0, done.stderr
        return done.stdout


@pytest.fixture(scope="module")
def reader(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Reader]:
    reader = Reader(tmp_path_factory.mktemp("clone"))
    reader.run("python-excel-r.md", "Python, Excel and R", "sh")
    command = ["pricinggrid", "serve", "--port", "0", "--grpc-port", "0", "--until-input-ends"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=reader.environment, text=True
    ) as service:
        json_address, grpc_address = re.findall(r"http://(\S+)", service.stdout.readline())
        reader.environment |= {"PRICINGGRID_URL": f"http://{json_address}", "PRICINGGRID_GRPC": grpc_address}
        yield reader
        service.stdin.close()


def test_the_packages_example_prints_what_the_manual_shows(reader: Reader) -> None:
    printed = reader.run("python-excel-r.md", "Python", "python")

    assert printed.split() == block("python-excel-r.md", "Python", "text").split()


def test_the_r_example_prints_a_payment_and_says_which_quote_is_not_viable(reader: Reader) -> None:
    printed = reader.run("python-excel-r.md", "R", "r")

    assert printed == block("python-excel-r.md", "R", "text")
    assert "not viable" in printed


def test_the_grpc_example_prints_the_papers_price(reader: Reader) -> None:
    reader.run("clients.md", "Python over gRPC", "sh")

    assert reader.run("clients.md", "Python over gRPC", "python") == "19.54472\n"
