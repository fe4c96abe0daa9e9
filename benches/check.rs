//! `smev check` on a windows-1251 sales book, rules on, beside `xmllint --stream` and a bare quick-xml pass.
//! Needs xmllint, GNU time, and the reference data in `SMEV_REFERENCE_DIR`.

mod common;

use std::fs::{self, File};
use std::io::{BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use common::{measure, median, run, scratch, seconds, smev, verdict};
use quick_xml::events::Event;

const SCHEMA: &str = "fns/schemas/NO_NDS.9_1_003_03_05_06_01.xsd";
const ROUNDS: usize = 5;
const DISTINCT_ROWS: &str = "2000";

fn main() -> ExitCode {
    let schema = Path::new(&std::env::var("SMEV_REFERENCE_DIR").expect("SMEV_REFERENCE_DIR")).join(SCHEMA);
    let folder = scratch();
    let sample = |options: &[&str], out: &str| {
        PathBuf::from(
            run(smev()
                .arg("sample")
                .arg(&schema)
                .args(["--seed", "1"])
                .args(options)
                .arg("--out")
                .arg(folder.path().join(out)))
            .trim(),
        )
    };
    let check = |file: &Path| {
        let mut command = smev();
        command.args(["check", "--strict", "--schema"]).arg(&schema).arg(file);
        command
    };

    let mut is_fast = true;
    for (shape, options) in [("every optional field", &["--full"][..]), ("required fields only", &[])] {
        let book = enlarge(&sample(&[options, &["--records", DISTINCT_ROWS]].concat(), shape), 100_000_000);
        let rounds: Vec<[f64; 3]> = (0..ROUNDS)
            .map(|_| {
                let theirs = seconds(|| {
                    run(Command::new("xmllint")
                        .args(["--noout", "--stream", "--schema"])
                        .arg(&schema)
                        .arg(&book))
                });
                [seconds(|| run(&mut check(&book))), theirs, seconds(|| bare_pass(&book))]
            })
            .collect();
        let [ours, theirs, bare] =
            [0, 1, 2].map(|index| median(rounds.iter().map(|round| round[index]).collect()));
        println!("100 MB, {shape}: smev {ours:.2} s, xmllint {theirs:.2} s, bare quick-xml {bare:.2} s");
        println!(
            "  {:.2} times as fast as xmllint; {:.2} of the bare pass's speed",
            theirs / ours,
            bare / ours
        );
        is_fast &= theirs / ours >= 4.0;
    }

    let large = check(&enlarge(&sample(&["--full", "--records", DISTINCT_ROWS], "book"), 1_000_000_000));
    let memory = measure(&large, folder.path()).1;
    println!("1 GB: peak memory {memory:.0} MB");

    let small = sample(&["--full", "--records", "3"], "small");
    let start_up = median((0..51).map(|_| seconds(|| run(&mut check(&small)))).collect()) * 1000.0;
    println!("a small file, start-up included: {start_up:.1} ms");
    verdict(&[
        ("4 times as fast as xmllint", is_fast),
        ("under 64 MB at 1 GB", memory < 64.0),
        ("a small file in under 20 ms", start_up < 20.0),
    ])
}

/// Repeats a book's rows until the file has this many bytes.
fn enlarge(book: &Path, size: usize) -> PathBuf {
    let bytes = fs::read(book).expect("the sample");
    let tag = |text: &str| encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    let rows = memchr::memmem::find(&bytes, &tag("<КнПродСтр "))
        .zip(memchr::memmem::find(&bytes, &tag("</КнигаПрод>")));
    let (first, end) = rows.expect("rows");
    let mut out = BufWriter::new(File::create(book).expect("the book"));
    let parts = [&bytes[..first]]
        .into_iter()
        .chain(std::iter::repeat_n(&bytes[first..end], size.div_ceil(end - first)));
    parts
        .chain([&bytes[end..]])
        .try_for_each(|part| out.write_all(part))
        .and_then(|()| out.flush())
        .expect("room for the book");
    book.to_owned()
}

/// Decodes the file and visits every attribute, checking nothing else.
fn bare_pass(book: &Path) -> usize {
    let decoded = encoding_rs_io::DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding_rs::WINDOWS_1251))
        .build(File::open(book).expect("the book"));
    let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, decoded));
    let mut buffer = Vec::new();
    let mut attributes = 0;
    loop {
        match reader.read_event_into(&mut buffer).expect("well-formed XML") {
            Event::Start(tag) | Event::Empty(tag) => {
                attributes += tag.attributes().with_checks(false).count()
            }
            Event::Eof => return attributes,
            _ => {}
        }
        buffer.clear();
    }
}
