import re
import subprocess
import tomllib

import pytest
import yaml

from tests.rig import ROOT

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_environment_yml_agrees_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *conda, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    # Conda's `matplotlib` brings Qt, and its Numba is built for more machines than PyPI's.
    needed = [name.replace("matplotlib", "matplotlib-base") for name in project["dependencies"]]
    numba = project["optional-dependencies"]["fast"][0]
    assert conda == ["python" + project["requires-python"], *needed, numba]
    assert pip == {"pip": ["--editable .[fast]"]}


def test_set_up_goes_on_without_numba_and_says_so(tmp_path):
    python = tmp_path / "python"
    python.write_text('#!/bin/sh\ncase "$*" in *fast*) exit 1;; esac\n')
    python.chmod(0o755)
    said = subprocess.check_output(["sh", ROOT / "scripts/install.sh", python], text=True)
    assert "works without it" in said


@pytest.mark.parametrize("path", DOCS, ids=lambda path: path.name)
def test_the_examples_in_the_docs_run_and_the_links_lead_somewhere(path):
    text, names = path.read_text(encoding="utf-8"), {}
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, names)
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (path.parent / link).exists()
