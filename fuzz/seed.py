"""Fills fuzz/corpus from the test cases: `python3 fuzz/seed.py PATH/TO/pentad`."""

import hashlib
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

FUZZ = Path(__file__).resolve().parent
TESTS = FUZZ.parent / "crates/pentad/tests"
# Prints the bytes of a document's UBJSON form, one number a line.
TO_UBJSON = """saved = ubjson_save(json_load(text)) reader = rbuffer_create(saved)
repeat_times (len(saved)) { print(rbuffer_read_uint8(reader)) }"""


def cases() -> Iterator[tuple[str, list[str], str]]:
    """The language of each case, its script followed by its includes, and its variables."""
    for path in TESTS.glob("conformance/*.jsonl"):
        for case in map(json.loads, path.read_bytes().splitlines()):
            language = "fscript2" if case.get("edition") == "current" else path.stem
            yield language, [case["source"], *case.get("files", {}).values()], json.dumps(case.get("vars", {}))
    for path in TESTS.glob("scripts/*/*.cases"):
        for case in re.split(r"^=== .*\n", path.read_text("utf-8"), flags=re.MULTILINE)[1:]:
            yield path.parent.name, [case.split("\n--- ")[0]], "{}"


def add(target: str, content: bytes) -> None:
    folder = FUZZ / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    (folder / hashlib.sha1(content).hexdigest()).write_bytes(content)


def pentad(*arguments: str, script: str) -> bytes:
    return subprocess.run([sys.argv[1], *arguments], input=script.encode(), capture_output=True, check=False).stdout


def main() -> None:
    documents = set()
    for language, files, variables in cases():
        add(language.removesuffix("2"), "\0".join(files).encode())
        documents.add(variables)
        section = pentad("compile", "-", "--lang", language, "--emit", "code", "-o", "-", script=files[0])
        # The image stands between a header and a checksum.
        add("load", section[12:-4])
    for document in documents:
        add("json", document.encode())
        numbers = pentad("run", "-", "--lang", "fscript2", "--set", f"text={json.dumps(document)}", script=TO_UBJSON)
        add("ubjson", bytes(map(int, numbers.split())))


if __name__ == "__main__":
    main()
