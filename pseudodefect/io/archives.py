"""gzip, zip and tar, unpacked in memory and never past the limit. Nothing is written to disk."""

import gzip
import io
import tarfile
import zipfile
from pathlib import PurePosixPath

from pseudodefect.errors import InputError
from pseudodefect.io.limits import check_bytes, check_members, damaged

_CHUNK = 1 << 20


def gunzip(data: bytes) -> bytes:
    with damaged("gzip file"), gzip.open(io.BytesIO(data)) as file:
        # The size that the file states may be false, so it is measured first, keeping nothing.
        while file.read(_CHUNK):
            check_bytes(file.tell())
        file.seek(0)
        return file.read()


def unzip(data: bytes) -> dict[str, bytes]:
    with damaged("zip, .npz or .xlsx file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        check_members(len(members))
        check_bytes(sum(member.file_size for member in members))
        if any(
            m.flag_bits & 1 or m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            for m in members
        ):
            raise InputError("This zip file is encrypted or packed in an unusual way. Unpack it first.")
        # read(size), unlike read(), inflates no more than the size that was checked.
        return {member.filename: archive.open(member).read(member.file_size) for member in members}


def untar(data: bytes) -> dict[str, bytes]:
    files, size = {}, 0
    with damaged("tar file"), tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        for count, member in enumerate(archive, 1):
            check_members(count)
            size += abs(member.size)
            check_bytes(size)
            if member.isfile() and (file := archive.extractfile(member)):
                files[member.name] = file.read()
    return files


def matrix_files(files: dict[str, bytes]) -> dict[str, bytes]:
    """The members that may be the matrix. The collection puts it in NAME/NAME.mtx, beside other data."""
    paths = {name: PurePosixPath(name) for name in files}
    shown = [
        name for name, path in paths.items() if not path.name.lower().startswith((".", "readme", "licen"))
    ]
    main = [n for n in shown if paths[n].stem == paths[n].parent.name and paths[n].suffix in (".mtx", ".rb")]
    return {name: files[name] for name in main or shown}
