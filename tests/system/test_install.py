# SPDX-License-Identifier: GPL-2.0-or-later
"""make install and make deb, from a clone: they test what is committed."""
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import ROOT, TIMEOUT

TOOLS = {
    "bin/tutti", "bin/tutti-card", "bin/tutti-phy",
    "share/tutti/Kbuild",
    "share/tutti/drivers/tutti/mu/policy.c",
    "share/tutti/firmware-if/regs.h",
    "share/tutti/scenarios/demo.ini",
    "share/tutti/scripts/module.sh",
    "share/tutti/scripts/kernel/uml.config",
    "share/doc/tutti/Documentation/scenarios.rst",
}


def run(*words, **options):
    done = subprocess.run(words, stdin=subprocess.DEVNULL, text=True,
                          capture_output=True, timeout=TIMEOUT, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def files(top):
    return {str(path.relative_to(top)) for path in top.rglob("*")
            if path.is_file()}


def snapshot(top):
    return {path: path.stat().st_mtime_ns for path in top.rglob("*")}


def field(package, name):
    return run("dpkg-deb", "--field", package, name).strip()


@pytest.fixture
def clone(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    run("git", "clone", "-q", ROOT.as_uri(), tmp_path / "a clone")
    return tmp_path / "a clone"


@pytest.fixture
def make(clone, tmp_path):
    """make in the clone. A missing package fails, and is not installed."""
    stubs = tmp_path / "stubs"
    stubs.mkdir()
    for name in "apt-get", "sudo":
        (stubs / name).symlink_to(shutil.which("false"))
    env = {**os.environ, "PATH": f"{stubs}:{os.environ['PATH']}",
           "MAKEFLAGS": ""}
    return lambda *words: run("make", *words, cwd=clone, env=env, umask=0o077)


@pytest.fixture
def cache(tmp_path):
    """The user's kernels, but no module that is already built."""
    kernel = Path(run(ROOT / "scripts/kernel/build.sh", "uml").strip())
    own = tmp_path / "cache" / "tutti"
    own.mkdir(parents=True)
    for path in kernel, *kernel.parent.glob("linux-*"):
        (own / path.name).symlink_to(path)
    return own.parent


def test_an_installation_runs_without_its_clone(tmp_path, clone, make, cache):
    stage = tmp_path / "stage"
    make("install", f"DESTDIR={stage}")
    assert files(stage / "usr/local") >= TOOLS
    mine = "usr/local/share/tutti/scenarios/mine.ini"
    (stage / mine).touch()
    make("uninstall", f"DESTDIR={stage}")
    assert files(stage) == {mine}

    prefix = tmp_path / "someone's prefix"
    make("install", f"PREFIX={prefix}")
    assert run("git", "status", "--porcelain", cwd=clone) == ""
    shutil.rmtree(clone)
    assert files(prefix) >= {"share/man/man1/tutti.1",
                             "share/man/man1/tutti-card.1",
                             "share/man/man1/tutti-phy.1"}
    for path in prefix.rglob("*"):
        assert path.stat().st_mode & 0o777 in (0o644, 0o755), path

    before = snapshot(prefix)
    results = json.loads(run(
        prefix / "bin/tutti", "run", prefix / "share/tutti/scenarios/demo.ini",
        "--set", "stations.count=1", "--set", "traffic.seconds=0.1", "--json",
        cwd="/", env={**os.environ, "XDG_CACHE_HOME": str(cache)}))
    assert results["total_mbps"] > 100
    assert snapshot(prefix) == before


def test_make_deb_gives_both_packages(tmp_path, clone, make):
    make("deb")
    assert run("git", "status", "--porcelain", "--ignored",
               cwd=clone) == "!! build/\n"
    dkms, tools = sorted(clone.glob("build/*.deb"))
    assert field(dkms, "Package") == "tutti-dkms"
    assert field(tools, "Package") == "tutti-tools"
    for package in dkms, tools:
        run("dpkg", "-x", package, tmp_path / "root")
    usr = tmp_path / "root/usr"

    assert files(usr) >= TOOLS | {"share/man/man1/tutti.1.gz",
                                  "share/man/man1/tutti-card.1.gz",
                                  "share/man/man1/tutti-phy.1.gz"}
    assert "usage" in run(usr / "bin/tutti", "--help")
    assert os.access(usr / "share/tutti/scripts/module.sh", os.X_OK)
    script = (clone / "scripts/install-deps.sh").read_text()
    needed = re.search(r"^run=\((.*?)\)", script, re.M | re.S)[1].split()
    depends = re.split(r"[ ,]+|:any", field(tools, "Depends"))
    assert set(depends) >= {"gcc", "make", *needed}

    version = field(dkms, "Version")
    source = usr / f"src/tutti-{version}"
    driver = run("git", "ls-files", "Kbuild", "drivers", "firmware-if",
                 cwd=clone).split()
    assert files(source) == {"dkms.conf", *driver}
    assert "dkms" in field(dkms, "Depends")
    named, kernels = run(
        "bash", "-c",
        '. "$0"; echo $PACKAGE_VERSION "$BUILD_EXCLUSIVE_KERNEL"',
        source / "dkms.conf").split()
    assert named == version
    assert re.search(kernels, "6.12.9+deb12-amd64")
    for other in "6.1.0-12-amd64", "6.120.1", "6.16.12":
        assert not re.search(kernels, other)
