"""The data files behind a .pvd or XDMF file. Apart from their readers, so that VTK and HDF5 stay unloaded."""

from pathlib import Path
from xml.etree import ElementTree

from feafat.text import read_bytes


def series_files(path: Path) -> list[Path]:
    entries = ElementTree.fromstring(read_bytes(path)).iter("DataSet")
    return [path.parent / entry.get("file", "").replace("\\", "/") for entry in entries]


def xdmf_files(path: Path) -> list[Path]:
    names = []
    for item in ElementTree.fromstring(read_bytes(path)).iter("DataItem"):
        text, kind = (item.text or "").strip(), item.get("Format", "XML").upper()
        if kind != "XML" and not item.get("Reference"):
            names.append(text.rpartition(":")[0] if kind == "HDF" else text)
    return [path.parent / name for name in names]
