import http.server
import io
import json
import tarfile
import threading
import zipfile

import pytest

from leap_jax.data.download import DATASETS, prepare
from leap_jax.data.public import read_nli
from leap_jax.errors import InputError
from tests.support import run

LINE = json.dumps({"sentence1": "a", "sentence2": "b", "gold_label": "entailment"}).encode()


def contents(download):
    buffer, names = io.BytesIO(), [f"set/{name.lstrip('/')}" for name in download.files.values()]
    if download.url.endswith(".zip"):
        with zipfile.ZipFile(buffer, "w") as archive:
            for name in names:
                archive.writestr(name, LINE)
    elif download.url.endswith(".tar.gz"):
        with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
            for member in map(tarfile.TarInfo, names):
                member.size = len(LINE)
                archive.addfile(member, io.BytesIO(LINE))
    return buffer.getvalue() or LINE


@pytest.fixture
def mirror():
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            body = server.files.get(self.path)
            self.send_response(200 if body else 404)
            self.send_header("Content-Length", str(len(body or b"") + server.missing_bytes))
            self.end_headers()
            self.wfile.write(body or b"")

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        downloads = [download for each in DATASETS.values() for download in each]
        server.files = {"/" + d.url.split("/", 3)[3]: contents(d) for d in downloads}
        server.url, server.missing_bytes = f"http://127.0.0.1:{server.server_port}", 0
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_everything_is_fetched_once(mirror, tmp_path):
    run("experiments.prepare_data", f"--data_dir={tmp_path}", f"--mirror={mirror.url}")
    paths = {path for each in DATASETS.values() for download in each for path in download.files}
    assert {str(p.relative_to(tmp_path)) for p in tmp_path.rglob("*") if p.is_file()} == paths
    assert read_nli(tmp_path / "nli/snli_dev.jsonl") == [(("a",), "b", 1, 0)]
    mirror.files.clear()
    assert all(line.endswith("already there") for line in prepare("qasc", tmp_path, mirror.url))


@pytest.mark.parametrize("name", ["qasc", "logic_lm"])
@pytest.mark.parametrize("fault", ["absent", "cut short", "a web page"])
def test_a_failed_download_leaves_nothing(mirror, tmp_path, name, fault):
    if fault == "cut short":
        mirror.missing_bytes = 5
    else:
        mirror.files = dict.fromkeys(mirror.files, b"<html>" if fault == "a web page" else None)
    with pytest.raises(InputError, match="could not be fetched"):
        list(prepare(name, tmp_path, mirror.url))
    assert not list(tmp_path.iterdir())
