"""Run the lessons of each release, as students copied them, on today's package."""

import io
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from tests.shared import ROOT

RELEASES = {"0.1.0": "94a27a4"}


def main():
    for version, commit in RELEASES.items():
        archive = ["git", "archive", "--format=zip", commit, "notebooks"]
        packed = subprocess.check_output(archive, cwd=ROOT)
        with tempfile.TemporaryDirectory() as folder:
            zipfile.ZipFile(io.BytesIO(packed)).extractall(folder)
            print(f"The lessons of {version}, which must run without an error:", flush=True)
            command = [sys.executable, "-m", "pytest", "-q", "--nbval-lax", "--nbval-current-env"]
            command += ["-n", "2", "--dist", "loadscope", "-p", "no:cacheprovider"]
            subprocess.run(command, cwd=Path(folder, "notebooks"), check=True)
