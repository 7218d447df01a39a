"""Three small files that claim to be huge, and a server whose memory is capped."""

import sys
import zipfile
import zlib

from tests.analysis.readers.edf.edf_files import edf_bytes, ramp
from tests.server import Server
from workspace.archive.layout import CONTENTS, ENDING

CAP_BYTES = 2**30
_CAPPED = f"""
import resource, cli
resource.setrlimit(resource.RLIMIT_DATA, ({CAP_BYTES}, {CAP_BYTES}))
cli.main()
"""


def capped_server(data_dir):
    # Each thread of a numerical library reserves memory, so more cores would need a higher cap.
    threads = dict.fromkeys(("HYPNOTRACE_WORKERS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    server = Server(data_dir, environment=threads)
    server.program = (sys.executable, "-c", _CAPPED)
    return server


def oversized_files(folder):
    """Return each file with the words that its refusal must hold."""
    edf, xml, archive = folder / "night.edf", folder / "scoring.xml", folder / f"study.{ENDING}"
    edf.write_bytes(edf_bytes(ramp(3), signals=9999, records=99_999_999))
    xml.write_text("<a>" * 200_000 + "</a>" * 200_000)
    _write_zeros_packed(archive)
    return {edf: "9,999 signals", xml: "64 levels", archive: "10,000 MB"}


def _write_zeros_packed(path):
    """Pack 10 MB once and repeat it, since packing 10 GB takes a minute. Only the checksum is not true."""
    packer = zlib.compressobj(wbits=-15)
    block = packer.compress(bytes(10**7)) + packer.flush(zlib.Z_FULL_FLUSH)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(CONTENTS, "{}")
        archive.writestr("files/0", block * 1000 + packer.flush())
        member = archive.getinfo("files/0")
        member.compress_type, member.file_size = zipfile.ZIP_DEFLATED, 10**10


def refusal_of(client, path):
    """Upload the file, and return what the user is then shown."""
    answer = client.post(f"{client.transfer(path)}/study").json()
    return answer.get("error") or client.opened(answer["address"][-32:])
