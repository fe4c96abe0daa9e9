"""A bundled format against its official schema: field by field, on each other's samples, and on mutants."""

import copy
import random

from lxml import etree

from mutations import ODD_VALUES, Mutator
from oracle import is_valid_but_for_blanks_around_a_date
from shapes import fields

MUTANTS = 300
FILE_AGAINST_FILE = "0300300033"
LETTERS = "012359AFZafzТя .,:-+/@"
DAYS = [
    f"{day}.{month:02}.{year}"
    for day in ("00", "29", "30", "31")
    for month in range(14)
    for year in (1899, 1900, 2000, 2023, 2024, 2100)
]


def compare(format, theirs, effort):
    foreign = format.samples(theirs.path, "foreign", 2 * effort)
    yield from structure(format.exported.shapes, theirs.shapes, [*format.documents, *foreign])
    text = " ".join("".join(theirs.tree.getroot().itertext()).split())
    yield from ((place, what) for place, what in format.explained if place == "rule" and what in text)
    for document in format.documents:
        yield from ((document.base, f"the official schema objects: {each}") for each in theirs.objections(document)[:2])
    for report in format.reports("foreign"):
        if not report["valid"] or (report["format"], report["version"]) != (format.id, format.version):
            yield report["file"], f"a sample of the official schema is refused: {errors(report)}"
    short = [each for each in format.documents + foreign if len(each.xpath("//*")) < 5000]
    yield from verdicts(format, theirs, short, MUTANTS * effort)
    format.tally.update({"official schemas": 1, "samples of official schemas": len(foreign)})


def errors(report):
    own = [each for each in report["findings"] if each["severity"] == "error" and each["code"] != FILE_AGAINST_FILE]
    return [f"{each['path']}: {each['message']}" for each in own[:2]]


def structure(ours, theirs, documents):
    lone = ours.keys() ^ theirs.keys()
    for path in sorted(path for path in lone if path.rsplit("/", 1)[0] not in lone):
        yield path, "only in ours" if path in ours else "only in the official schema"
    seen, values, probed = {}, {}, set()
    for path, element, name in (field for document in documents for field in fields(document)):
        if path in theirs:
            values.setdefault(theirs[path].node, []).append(element.get(name) if name else element.text or "")
    for path in (path for path in theirs if path in ours):
        one, other = ours[path], theirs[path]
        if seen.setdefault((one.node, other.node), path) != path:
            continue
        if (one.mark, one.model) != (other.mark, other.model):
            yield path, f"ours is [{one.mark}] {one.model}, the official [{other.mark}] {other.model}"
        if not (one.value and other.value and (one.value.patterns or other.value.patterns)) or other.value.codes:
            if str(one.value) != str(other.value):
                yield path, f"ours is {one.value}, the official {other.value}"
        elif (pair := tuple((str(each.value), *each.value.patterns) for each in (one, other))) not in probed:
            probed.update([pair] if other.node in values else [])
            yield from ((path, what) for what in patterns(one.value, other.value, values.get(other.node, [])))


def patterns(ours, theirs, examples):
    """Patterns are spelled differently, so they are compared by what they accept."""
    accepts, is_official = ours.judge(), theirs.judge()
    examples = list(dict.fromkeys(examples))
    near = [
        example[:at] + letter + example[at + cut :]
        for example in examples[:3] + examples[-3:]
        for at in range(min(len(example), 50) + 1)
        for letter, cut in [("", 1), ("", 99), ("0", 0), *((letter, 1) for letter in LETTERS)]
    ]
    sizes = [int(each.facets.get("maxLength", 0)) + more for each in (ours, theirs) for more in (0, 1)]
    long = [(example * size)[:size] for example in examples[:2] for size in sizes]
    disputed = [text for text in [*examples, *near, *long, *ODD_VALUES, *DAYS] if accepts(text) != is_official(text)]
    if disputed:
        yield f"ours {'accepts' if accepts(disputed[0]) else 'refuses'} {disputed[0]!r}, unlike the official type"


def graft(document, donor, shapes, ruled, chance):
    """Adds a field that a rule reads, which the other mutations never do."""
    present = {path: element for path, element, name in fields(document) if name is None}
    own = {path for path, _, _ in fields(document)}
    lacking = [
        (path, element, name)
        for path, element, name in fields(donor)
        if path not in own and path.rsplit("/", 1)[0] in present and path in shapes and (name or element.tag) in ruled
    ]
    for path, element, name in chance.sample(lacking, min(len(lacking), chance.randint(1, 2))):
        above = path.rsplit("/", 1)[0]
        parent, order = present[above], shapes[above].children
        if name:
            parent.set(name, element.get(name))
        elif all(child.tag in order for child in parent):
            kept = [child for child in parent if child.tag not in shapes[path].rivals]
            parent[:] = sorted([*kept, copy.deepcopy(element)], key=lambda child: order.index(child.tag))


def verdicts(format, theirs, samples, count):
    chance, folder = random.Random(format.name), format.folder / "mutants"
    mutator = Mutator(chance, theirs.tree)
    folder.mkdir()
    for number in range(count):
        sample = chance.choice(samples)
        mutant = copy.deepcopy(sample) if number % 4 == 0 else mutator.mutate(sample)
        if number % 4 < 2:
            graft(mutant, chance.choice(samples), theirs.shapes, mutator.ruled, chance)
        etree.ElementTree(mutant).write(folder / f"{format.id}_{number}.xml", encoding="windows-1251")
    for report in format.reports("mutants", "--ignore-name"):
        # One mutant may happen to name another, and a schema judges each file alone.
        report["valid"] = not errors(report)
        mutant = etree.parse(report["file"]).getroot()
        objections = theirs.objections(mutant)
        has_warning = any(each["severity"] == "warning" for each in report["findings"])
        unexplained = [each for each in objections if not (has_warning and format.only_warns(each))]
        is_by_rule = not theirs.compiled.error_log
        verdict = "mutants refused by a rule" if is_by_rule else "mutants refused by the schema"
        format.tally.update(["mutants", verdict if objections else "valid mutants"])
        if not report["valid"] and not objections:
            yield report["file"], f"only ours refuses it: {errors(report)}"
        # A changed ВерсФорм may make it a valid document of another version.
        is_accepted = report["valid"] and (report["format"], report["version"]) == (format.id, format.version)
        if (
            is_accepted
            and unexplained
            and (is_by_rule or not is_valid_but_for_blanks_around_a_date(theirs.compiled, mutant))
        ):
            yield report["file"], f"only the official schema refuses it: {unexplained[:2]}"
