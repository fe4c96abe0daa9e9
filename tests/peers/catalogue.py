"""Tests the bundled file formats against what we did not write: SMEV REFERENCE_DIR [--effort N] [ID@VERSION ...]

For each format, its samples are judged by libxml2 against the exported XSD. It is then compared with its official
schema and with its field list, where there is one. The differences that are meant are explained in differences/.
"""

import argparse
import json
import subprocess
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from lxml import etree

import field_list
import official
from oracle import compile_schema
from schematron import Rules
from shapes import fields, shapes

parser = argparse.ArgumentParser()
parser.add_argument("smev")
parser.add_argument("reference", type=Path)
parser.add_argument("formats", nargs="*")
parser.add_argument("--effort", type=int, default=2, help="multiplies the numbers of samples and mutants")
OPTIONS = parser.parse_intermixed_args()
SEEDS = 6 * OPTIONS.effort
EXPLAINED = Path(__file__).parent / "differences"


def smev(*arguments):
    done = subprocess.run([OPTIONS.smev, *map(str, arguments)], capture_output=True, check=False)
    if done.returncode not in (0, 1) or done.stderr:
        raise RuntimeError(f"{' '.join(map(str, arguments))}: {done.stderr.decode()}")
    return done.stdout.decode()


class Schema:
    def __init__(self, path):
        self.path, self.tree = path, etree.parse(path)
        self.compiled, self.rules, self.shapes = compile_schema(path, self.tree), Rules(self.tree), shapes(self.tree)

    def objections(self, document):
        if not self.compiled.validate(document):
            return [error.message for error in self.compiled.error_log]
        return [message for _, _, message in self.rules.failures(document, document.get("ИдФайл", ""))]


class Format:
    def __init__(self, listing):
        self.id, self.version, self.confidence = listing["id"], listing["version"], listing["confidence"]
        self.name, self.folder, self.tally = f"{self.id}@{self.version}", Path(f"{self.id}-{self.version}"), Counter()
        self.exported = Schema(Path(smev("schema", self.name, "--out", self.folder / "xsd").strip()))
        table = EXPLAINED / f"{self.folder}.tsv"
        rows = [line.split("\t") for line in table.read_text("utf-8").splitlines()] if table.exists() else []
        self.explained = {(place, what) for place, what, reason in rows if reason}

    def only_warns(self, objection):
        """Whether the official schema objects to what is meant to be a warning: a listed rule, or a listed attribute."""
        message = " ".join(objection.split())
        rules = [what for place, what in self.explained if place == "rule"]
        missing = [f"'{place.split('/@')[1]}' is required" for place, _ in self.explained if "/@" in place]
        return any(part in message for part in rules + missing)

    def samples(self, source, folder, seeds, more=()):
        options = [["--seed", seed, *full] for seed in range(seeds) for full in ([], ["--full"])]
        made = [smev("sample", source, *each, "--out", self.folder / folder).strip() for each in [*options, *more]]
        return [etree.parse(path).getroot() for path in made]

    def reports(self, folder, *options):
        return [json.loads(line) for line in smev("check", "--json", *options, self.folder / folder).splitlines()]

    def own_samples(self):
        is_list = any(shape.mark in ("+", "*") and not shape.value for shape in self.exported.shapes.values())
        long = [["--seed", 1, "--records", 130], ["--seed", 2, "--records", 3, "--full"]] if is_list else []
        self.documents = self.samples(self.name, "own", SEEDS, long)
        reports = self.reports("own", "--strict")
        assert len(reports) == len(self.documents)
        for report in reports:
            if (report["format"], report["version"], report["findings"]) != (self.id, self.version, []):
                yield report["file"], f"a sample is not clean: {report['format']} {report['findings'][:2]}"
        for document in self.documents:
            yield from ((document.base, f"libxml2 objects: {each}") for each in self.exported.objections(document)[:2])
        declared = {shape.node: path for path, shape in reversed(self.exported.shapes.items())}
        used = {path for document in self.documents for path, _, _ in fields(document)}
        seen = {shape.node for path, shape in self.exported.shapes.items() if path in used}
        self.unused = sorted(path for node, path in declared.items() if node not in seen)
        self.tally.update({"samples": len(reports), "fields": len(declared), "fields in samples": len(seen)})

    def differences(self):
        yield from self.own_samples()
        theirs = OPTIONS.reference / "fns/schemas" / self.exported.path.name
        if theirs.exists() != (self.confidence == "confirmed"):
            yield "confidence", "it is confirmed if, and only if, its official schema is at hand"
        if theirs.exists():
            yield from official.compare(self, Schema(theirs), OPTIONS.effort)
        yield from field_list.compare(self, OPTIONS.reference / "fns/field-lists")


def examine(listing):
    """The tally, the fields that no sample has, and what differs unexplained or is explained and does not differ."""
    try:
        each = Format(listing)
        found = list(dict.fromkeys(each.differences()))
    except RuntimeError as error:
        return Counter(), [], [str(error)]
    explained = each.explained
    faults = [f"{each.name}: {place}\t{what}" for place, what in found if (place, what) not in explained]
    faults += [f"{each.name}: explained, but no longer so: {row}" for row in explained - set(found)]
    each.tally.update({"formats": 1, "explained": len(explained)})
    return each.tally, [f"{each.name}: in no sample: {path}" for path in each.unused], faults[:60]


def main():
    listings = [each for each in json.loads(smev("formats", "--json")) if not each["kind"]]
    chosen = [each for each in listings if not OPTIONS.formats or "{id}@{version}".format(**each) in OPTIONS.formats]
    assert chosen and len(chosen) >= len(OPTIONS.formats)
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(examine, chosen))
    tally = sum((each for each, _, _ in results), Counter())
    unused, faults = ([line for result in results for line in result[index]] for index in (1, 2))
    print(*unused, *faults, f"libxml2 {etree.LIBXML_VERSION}: {dict(tally)}; faults: {len(faults)}", sep="\n")
    assert not faults
    if not OPTIONS.formats:
        assert tally["field lists"] >= 16 and tally["official schemas"] >= 17
        assert min(tally["valid mutants"], tally["mutants refused by a rule"]) > tally["mutants"] / 20
        assert tally["fields in samples"] > tally["fields"] * 0.9


if __name__ == "__main__":
    main()
