import subprocess
import sys

import pytest


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


@pytest.mark.skipif(sys.platform != "linux", reason="only the Linux wheel bundles BLAS")
def test_the_engine_uses_its_own_blas_and_so_needs_none_from_the_system():
    maps = python("import wind2fe; wind2fe.opensees(); print(open('/proc/self/maps').read())").stdout
    libraries = {
        line.split()[-1] for line in maps.splitlines() if any(name in line for name in ("blas", "lapack", "gfortran"))
    }
    assert any("libblas" in library for library in libraries)
    assert all("openseespylinux" in library for library in libraries)


def test_a_missing_engine_gives_the_cause_and_the_cure():
    error = python("import sys, wind2fe; sys.modules['openseespy'] = None; wind2fe.opensees()").stderr
    assert "OpenSeesPy cannot be loaded" in error
    assert "pip install" in error
