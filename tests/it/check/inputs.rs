//! Folders, zips, standard input, exit statuses and JUnit.

use crate::support::*;

fn replace_bytes(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    while let Some(at) = bytes.windows(old.len()).position(|window| window == old) {
        bytes[at..at + old.len()].copy_from_slice(new);
    }
    bytes
}

#[test]
fn folders_and_zips_are_checked_in_order_and_summed_up() {
    let folder = Folder::new();
    let bad = edit(NOTICE, "1951-04-17", "x");
    let odd = edit(NOTICE, "R9900001", "6800");
    let archive =
        zip(&[("dir/NNNNN.xml", bad.as_bytes()), ("a.xml.sig", b"x"), ("z.XML", NOTICE.as_bytes())]);
    folder.write("in/b.zip", replace_bytes(archive, b"NNNNN", &encoding_rs::IBM866.encode("Отчёт").0));
    folder.write("in/a.xml", NOTICE).write("in/sub/c.xml", odd).write("in/notes.txt", "x");
    let files: Vec<_> = folder
        .reports(&["in"])
        .iter()
        .map(|report| format!("{} {}", report["file"].as_str().unwrap(), report["valid"]))
        .collect();
    assert_eq!(
        files,
        ["in/a.xml true", "in/b.zip!dir/Отчёт.xml false", "in/b.zip!z.XML true", "in/sub/c.xml true"]
    );
    folder
        .smev(&["check", "in"])
        .fails(1, "Files checked: 4; valid: 3, invalid: 1, with warnings: 1. Skipped (not XML): 2.");
    folder.smev(&["check", "in/sub"]).ok();
    folder.smev(&["check", "in/sub", "--strict"]).fails(1, "invalid");
    folder.smev(&["check", "in", "missing.xml", "--junit", "junit.xml"]).fails(2, "cannot check missing.xml");
    let junit = String::from_utf8(folder.read("junit.xml")).unwrap();
    assert_has(&junit, "tests=\"5\" failures=\"1\" errors=\"1\"");
    assert_has(
        &junit,
        "<failure message=\"in/b.zip!dir/Отчёт.xml:4:20: error 0300400005: The value &quot;x&quot;",
    );
    folder.write("empty/a.txt", "").smev(&["check", "empty"]).fails(2, "no .xml or .zip file");
}

#[test]
fn standard_input_has_no_name_to_check() {
    let folder = Folder::new();
    folder.write("a.xml", cp1251(&residence_file(RESIDENCE)));
    let piped = run(folder
        .smev_command()
        .args(["check", "-"])
        .stdin(std::fs::File::open(folder.path("a.xml")).unwrap()));
    assert_eq!(piped.ok(), "-: valid (VO_REGFLRFR 4.02)\n");
}

#[test]
fn a_bomb_or_a_damaged_archive_is_refused() {
    let folder = Folder::new();
    let blanks = [b"<a>".to_vec(), vec![b' '; 70 << 20]].concat();
    let bomb = zip(&[("a.xml", &blanks)]);
    let whole = zip(&[("a.xml", NOTICE.as_bytes())]);
    let lying = replace_bytes(bomb.clone(), &(blanks.len() as u32).to_le_bytes(), &1000u32.to_le_bytes());
    let mut damaged = whole.clone();
    damaged[200] ^= 0x55;
    let cases = [
        (bomb, "more than 200 times its size"),
        (lying, "cannot be taken from the archive"),
        (damaged, "cannot be taken from the archive"),
        (whole[..whole.len() / 2].to_vec(), "cannot be opened"),
        (zip(&[("inner.zip", &whole)]), "inside an archive"),
        (zip(&[("a.pdf", b"x")]), "no XML file"),
    ];
    for (bytes, words) in cases {
        let report = folder.write("a.zip", bytes).report(&["a.zip"]);
        assert_eq!(report["findings"][0]["code"], "0200300005");
        assert_has(&messages(&report), words);
    }
}

#[test]
fn randomly_damaged_documents_never_crash_the_checker() {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(7);
    let originals =
        [NOTICE.into(), cp1251(&residence_file(RESIDENCE)), utf16(&passport_request("1", PASSPORT))];
    for number in 0..1500 {
        let mut bytes: Vec<u8> = originals[number % 3].clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len() - 60);
            let from = random.usize(..bytes.len() - 60);
            let piece = if random.bool() {
                vec![random.u8(..)]
            } else {
                bytes[from..from + random.usize(..60)].to_vec()
            };
            bytes.splice(at..at + random.usize(..20), piece);
        }
        folder.write(&format!("in/{number}.xml"), bytes);
    }
    folder.smev(&["check", "in"]).fails(1, "Files checked: 1500;");
}
