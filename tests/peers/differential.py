"""Compares smev with libxml2 (through lxml) on mutated documents of every schema: SMEV REFERENCE_DIR

Schema verdicts are compared on every document. Where both find it valid, the messages of the failed
Schematron asserts are compared too, with libxml2 evaluating the same XPath.
"""

import json
import random
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from lxml import etree

from mutations import Mutator
from oracle import compile_schema, is_foreign_character_in_base64, is_valid_but_for_blanks_around_a_date
from schematron import XS, Rules

SMEV, REFERENCE = sys.argv[1], Path(sys.argv[2])
SAMPLES = [["--seed", "1"], ["--seed", "2", "--full"], ["--seed", "3", "--full"]]
MUTANTS_A_SAMPLE = 70


def compare(numbered):
    number, path = numbered
    tree, tally, differences = etree.parse(path), Counter(), []
    if tree.getroot().find(f"{XS}element") is None:
        return tally, differences
    schema, rules = compile_schema(path, tree), Rules(tree)
    mutator = Mutator(random.Random(path.name), tree)
    folder = Path(str(number))
    folder.mkdir()
    for options in SAMPLES:
        made = subprocess.run([SMEV, "sample", path, *options], capture_output=True, check=False)
        if made.returncode != 0:
            return tally, [f"{path}: no sample with {options}: {made.stderr.decode()}"]
        sample = etree.fromstring(made.stdout)
        if not schema.validate(sample):
            differences.append(f"{path}: the sample with {options} is invalid: {schema.error_log}")
        for document in [sample, *(mutator.mutate(sample) for _ in range(MUTANTS_A_SAMPLE))]:
            tally["documents"] += 1
            etree.ElementTree(document).write(folder / f"{tally['documents']}.xml", encoding="windows-1251")
    checked = subprocess.run([SMEV, "check", "--json", "--schema", path, folder], capture_output=True, check=False)
    reports = [json.loads(line) for line in checked.stdout.splitlines()]
    assert len(reports) == tally["documents"], checked.stderr.decode()
    failed_asserts = set()
    for report in reports:
        file = Path(report["file"])
        document = etree.parse(file)
        errors = [finding for finding in report["findings"] if finding["severity"] == "error"]
        ours = [finding for finding in errors if finding["layer"] in ("schema", "xml")]
        is_valid = schema.validate(document)
        if not is_valid and not ours and is_valid_but_for_blanks_around_a_date(schema, document):
            tally["blanks around a date"] += 1
            continue
        if is_valid and ours and all(map(is_foreign_character_in_base64, ours)):
            tally["foreign characters in Base64"] += 1
            continue
        tally["valid" if is_valid else "invalid"] += 1
        if is_valid == bool(ours):
            differences.append(f"{path} {file}:\n  smev: {ours[:1]}\n  libxml2: {list(schema.error_log)[:1]}")
        elif is_valid:
            # The name's grammar, which no XSD states, has no path.
            said = Counter((finding["code"], finding["message"]) for finding in errors if finding["path"])
            failures = list(rules.failures(document, file.stem))
            expected = Counter(failure[1:] for failure in failures)
            failed_asserts.update(failure[0] for failure in failures)
            tally["failed asserts"] += len(failures)
            if said != expected:
                differences.append(f"{path} {file}:\n  only smev: {said - expected}\n  only XPath: {expected - said}")
    tally.update({"schemas": 1, "asserts": len(rules.asserts), "asserts seen to fail": len(failed_asserts)})
    return tally, differences


def main():
    schemas = sorted(path for owner in ("fns", "smev3") for path in (REFERENCE / owner).rglob("*.xsd"))
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(compare, enumerate(schemas)))
    tally = sum((each for each, _ in results), Counter())
    differences = [difference for _, each in results for difference in each]
    print(
        f"libxml2 {etree.LIBXML_VERSION}: {dict(tally)}; differences: {len(differences)}", *differences[:60], sep="\n"
    )
    assert not differences
    assert tally["documents"] >= 10_000 and min(tally["valid"], tally["invalid"]) > tally["documents"] / 5
    assert tally["asserts seen to fail"] > tally["asserts"] / 4


if __name__ == "__main__":
    main()
