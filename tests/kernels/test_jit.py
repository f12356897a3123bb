"""The kernels' cache."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from nltk_bgi.kernels.native import jit

INNER = "from chart.native.jit import kernel\n@kernel\ndef inner():\n    return {}\n"
OUTER = """from chart.native.jit import kernel
from chart.inner import inner
@kernel
def outer():
    return inner()
print(outer(), sum(outer.stats.cache_hits.values()))
"""


def test_a_change_to_any_kernel_file_invalidates_the_cache(tmp_path):
    chart = tmp_path / "chart"
    (chart / "native").mkdir(parents=True)
    shutil.copy(Path(jit.__file__), chart / "native")
    (chart / "outer.py").write_text(OUTER)
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}

    def value_and_cache_hits(value):
        (chart / "inner.py").write_text(INNER.format(value))
        command = [sys.executable, "-B", "-m", "chart.outer"]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [value_and_cache_hits(v) for v in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
    assert len(list(chart.rglob("*.nbi"))) == 2
