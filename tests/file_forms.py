"""Small files in each format, built in memory."""

import gzip
import io
import tarfile
import zipfile

import numpy as np
import openpyxl
import scipy.io
import scipy.sparse as sp

A = np.array([[1.5, 0, -2], [0, 3, 0], [4, 0.25, 5]])
Z = A + 1j * A.T
CSV = "1.5,0,-2\n0,3,0\n4,0.25,5\n"

MARKET = (
    "%%MatrixMarket matrix coordinate real general\n% a note\n3 3 6\n"
    "1 1 0.15D+01\n1 3 -2\n2 2 3\n3 1 4\n3 2 .25\n3 3 5e0\n"
)


def harwell(kind, values, *, rows=(1, 3, 2, 3, 1, 3), starts=(1, 3, 5, 7), format="(6F4.2)"):
    lines = [
        "A title".ljust(72) + "KEY",
        f"{3:14}{1:14}{1:14}{1:14}",
        f"{kind:14}{len(starts) - 1:14}{len(starts) - 1:14}{len(rows):14}{0:14}",
        f"{'(8I1)':16}{'(8I1)':16}{format}",
        "".join(map(str, starts)),
        "".join(map(str, rows)),
        values,
    ]
    return ("\n".join(lines) + "\n").encode()


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def tarred(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def mat(variables, **options):
    return saved(scipy.io.savemat, variables, **options)


TITLED = "Größe – 3\n" + CSV.replace("-", "–")
COLLECTION = gzip.compress(
    tarred({"tiny/tiny_b.mtx": MARKET.replace("-2", "9").encode(), "tiny/tiny.mtx": MARKET.encode()}), mtime=0
)
LABELLED = [
    ["Title"],
    [],
    [None, None, "a", "b", "c"],
    *([None, k, *r] for k, r in zip("abc", A, strict=True)),
]

FILES = {
    **{
        encoding: (TITLED.encode(encoding), A)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "cp1251": (("Матрица\n" + CSV).encode("cp1251"), A),
    "shift-jis": (("行列\n" + CSV).encode("shift-jis"), A),
    "csv.gz": (gzip.compress(CSV.encode(), mtime=0), A),
    "zip": (zipped({"A.csv": CSV, "__MACOSX/._A.csv": "\0", "README": "words"}), A),
    "mtx": (MARKET.encode(), A),
    "mtx, windows": (MARKET.replace("\n", "\r\n").encode("utf-16"), A),
    "mtx.gz": (gzip.compress(MARKET.encode(), mtime=0), A),
    "tar": (tarred({"A.csv": CSV.encode()}), A),
    "tar.gz": (COLLECTION, A),
    "rua, touching fields": (harwell("RUA", "1.504.003.000.25-2.05.00"), A),
    "rua, scale factor": (
        harwell("rua", "   15.0 4.0D+0    30.  2.5-1  -20.0 0.5E 1", format="(1P,6D7.1)"),
        A,
    ),
    "npy": (saved(np.save, A), A),
    "npy, complex, fortran order": (saved(np.save, np.asfortranarray(Z.astype(">c16"))), Z),
    "npy, boolean": (saved(np.save, A != 0), A != 0),
    "npz": (saved(np.savez_compressed, A=Z, b=np.ones(3), n=3), Z),
    **{
        f"npz, {layout}": (saved(sp.save_npz, sp.csr_array(Z).asformat(layout)), Z)
        for layout in ("csr", "csc", "coo", "dia", "bsr")
    },
    "mat": (mat({"note": "text", "A": A, "n": 3, "cells": np.array([[1, "a"], [2, "b"]], object)}), A),
    "mat, compressed complex": (mat({"Z": Z}, do_compression=True), Z),
    "mat, small integers": (mat({"A": (4 * abs(A)).astype(np.uint8)}), 4 * abs(A)),
    "mat, sparse complex": (mat({"Z": sp.csc_array(Z)}), Z),
    "mat, sparse logical": (mat({"M": sp.csc_array(A != 0)}), A != 0),
    "mat, collection": (mat({"Problem": {"name": "G/tiny", "A": sp.csc_array(A), "id": 7}}), A),
    "mat, version 4": (mat({"Z": Z}, format="4"), Z),
    "mat, version 4, sparse": (mat({"A": sp.csc_array(A)}, format="4"), A),
    "xlsx": (workbook(Sheet=A.tolist()), A),
    "xlsx, labelled, with notes": (workbook(Notes=[["Read me"]], Data=LABELLED), A),
    "xlsx, complex": (workbook(Sheet=[["1+2i", 0.5], ["-i", "1/4"]]), [[1 + 2j, 0.5], [-1j, 0.25]]),
}
