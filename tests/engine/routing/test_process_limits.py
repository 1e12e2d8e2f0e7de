import subprocess
import sys

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce this limit")
@pytest.mark.parametrize("options", ["", "--problem k-subgraph -k 2"])
def test_a_header_beyond_the_memory_of_the_process_is_refused(tmp_path, options):
    (file := tmp_path / "wide.col").write_text("p edge 50000000 1\ne 1 2\n")
    script = 'ulimit -v 4000000; OPENBLAS_NUM_THREADS=1 exec "$0" -m densest solve "$1" $2'
    run = subprocess.run(
        ["sh", "-c", script, sys.executable, file, options], capture_output=True, text=True, check=False
    )
    assert run.returncode == 1
    assert "the limit is 2.0 GB" in run.stderr
    assert "MemoryError" not in run.stderr
