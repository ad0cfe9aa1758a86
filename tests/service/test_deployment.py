import re
import subprocess
import sys
from pathlib import Path

from advisor.files.bundled import CONFIG
from advisor.service.configuration import defaults
from advisor.service.settings import PASSWORD_VARIABLE

DOCKERFILE = CONFIG.parent / "Dockerfile"


def test_the_dockerfile_passes_hadolint():
    result = subprocess.run([Path(sys.executable).with_name("hadolint"), DOCKERFILE], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def test_the_deployment_files_set_only_variables_that_the_advisor_reads():
    text = "".join(path.read_text() for path in (DOCKERFILE, *(CONFIG / "deploy").iterdir()))
    assert set(re.findall(r"TSS_\w+", text)) <= {PASSWORD_VARIABLE, *(f"TSS_{key.upper()}" for key in defaults())}
