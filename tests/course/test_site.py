"""What the site's builder keeps and refuses. `python -m tools site` makes a whole one."""

import json

import pytest

import gaitlab as gl
from gaitlab import site
from gaitlab.site import packages


@pytest.fixture
def build(monkeypatch):
    """`site.build`, with files of these names in place of JupyterLite's."""

    def build(folder, *names):
        def assemble(scratch, _runtime, _files):
            for name in names:
                (scratch / name).write_text(name)
            return scratch

        monkeypatch.setattr(site, "_assemble", assemble)
        return {path.name for path in site.build(folder).iterdir()} - {"gaitlab-site.json"}

    return build


def test_a_site_is_renewed_and_no_other_work_is_lost(build, tmp_path):
    assert build(tmp_path, "index.html", "old.js") == {"index.html", "old.js"}
    (tmp_path / "CNAME").write_text("mine")
    (tmp_path / "index.html").chmod(0o640)
    mode = (tmp_path / "index.html").stat().st_mode
    assert build(tmp_path, "index.html", "new.js") == {"index.html", "new.js", "CNAME"}
    assert (tmp_path / "index.html").stat().st_mode == mode

    (tmp_path / "index.html").write_text("edited")
    with pytest.raises(gl.GaitError, match=r"index\.html was changed"):
        build(tmp_path, "index.html")
    (tmp_path / "gaitlab-site.json").unlink()
    with pytest.raises(gl.GaitError, match="not a gaitlab site"):
        build(tmp_path, "index.html")
    with pytest.raises(gl.GaitError, match="cannot be written"):
        build(tmp_path / "CNAME", "index.html")
    assert (tmp_path / "index.html").read_text() == "edited"


def test_a_runtime_gives_what_is_needed_or_says_what_it_lacks(tmp_path):
    pytest.importorskip("jupyterlite_pyodide_kernel", reason="needs the extra 'site'")
    with pytest.raises(gl.GaitError, match=r"no readable pyodide-lock\.json"):
        site.build(tmp_path / "site", runtime=tmp_path)
    assert not (tmp_path / "site").exists()

    needs = dict.fromkeys([*packages.FROM_PYODIDE, "pytz", "sympy"], ()) | {"pandas": ["pytz"]}
    listed = {name: {"file_name": f"{name}.whl", "depends": more} for name, more in needs.items()}
    (tmp_path / "pyodide-lock.json").write_text(json.dumps({"packages": listed}))
    for name in [*packages._RUNTIME_FILES, *(f"{n}.whl" for n in needs if n != "pytz")]:
        (tmp_path / name).touch()
    with pytest.raises(gl.GaitError, match=r"lacks pytz\.whl\."):
        packages.copy_runtime(tmp_path, tmp_path / "copy")
    (tmp_path / "pytz.whl").touch()
    packages.copy_runtime(tmp_path, tmp_path / "copy")
    assert {path.stem for path in tmp_path.glob("copy/*.whl")} == set(needs) - {"sympy"}


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(site, "find_spec", lambda _: None)
    with pytest.raises(gl.GaitError, match=r"\.\[site\]"):
        site.build(tmp_path)
