//! Single jobs that outgrow any share: the largest that the default `limits.job_bytes` takes, and some far past it.

use super::memory::measure;
use super::service::{code, goods, marked, upd, with_buyer};
use super::{MIB, drain, each};

/// `limits.job_bytes`, and what the idle service takes.
const TARGET_MEGABYTES: f64 = 1074.0 + 100.0;
const WRITE: &str = "write?format=INTAKE_GOODS";

/// Its name, its route, its body and the status that it should get. Without a body it is a GET.
type Job = (&'static str, &'static str, fn() -> String, u16);

const JOBS: [Job; 19] = [
    ("a УПД of 1,000,000 codes", "intake/documents", || revised(1, 0, 1_000_000), 201),
    ("1,000,000 scans of it", "intake/documents/1/scans", || each(1_000_000, |i| code(i) + "\n"), 200),
    ("an export of its codes", "intake/documents/1/codes?as=json", String::new, 200),
    (
        "1,000,000 scans that it lacks",
        "intake/documents/1/scans",
        || each(1_000_000, |i| code(i + 1_000_000) + "\n"),
        413,
    ),
    ("its correction, which cannot take over its work", "intake/documents", || revised(1, 1, 1_000_000), 201),
    ("a УПД of 700,000 codes", "intake/documents", || revised(2, 0, 700_000), 201),
    ("700,000 scans of it", "intake/documents/3/scans", || each(700_000, |i| code(i) + "\n"), 200),
    ("its correction, which takes over its work", "intake/documents", || revised(2, 1, 700_000), 201),
    ("a directory of 500,000 goods", "intake/directories/goods", || goods(500_000), 200),
    ("an export of those", "intake/directories/goods?as=csv", String::new, 200),
    ("a УПД of 200,000 such goods, each with a code", "intake/documents", marked_rows, 201),
    ("a directory of 4,000,000 goods", "intake/directories/goods", || goods(4_000_000), 413),
    (
        "JSON of 2,000,000 goods to write",
        WRITE,
        || items(2_000_000, r#"{"code":"g1","name":"Товар для дома"}"#),
        200,
    ),
    ("JSON of 50,000,000 empty records", WRITE, || items(50_000_000, "{}"), 413),
    (
        "JSON of one record with 5,000,000 children",
        WRITE,
        || items(1, &items(5_000_000, "{}").replace("items", "barcodes")),
        413,
    ),
    (
        "a table of one record in 5,000,000 rows",
        WRITE,
        || format!("code,name,barcode\n1,a,\n{}", ",,20000004\n".repeat(5_000_000)),
        413,
    ),
    (
        "printing 300,000 rows",
        "print",
        || upd(&"<СведТов НаимТов='Товар для дома' КолТов='1'/>".repeat(300_000)),
        200,
    ),
    ("printing 500 MiB of text", "print", long_names, 413),
    ("answering a file of 500 MiB of text", "reply", long_names, 200),
];

pub fn run() -> Vec<bool> {
    let mut server = with_buyer();
    let judge = |(name, route, body, status): Job| {
        let body = body();
        measure(&mut server, name, TARGET_MEGABYTES, &|server| {
            let path = format!("/api/v1/{route}");
            let request = if body.is_empty() {
                server.get_request(&path)
            } else {
                server.post_request(&path, "", body.clone())
            };
            assert_eq!(drain(request).0, status, "{name}");
            format!("{} MB were sent, and the status is {status}", body.len() / 1_000_000)
        })
    };
    let verdicts = Vec::from(JOBS.map(judge));
    let confirmed = |id: u32| server.api(&format!("intake/documents/{id}"))["codes"]["confirmed"].clone();
    assert_eq!([confirmed(2), confirmed(4)], [0, 700_000], "the scans that the corrections took over");
    verdicts
}

fn items(count: usize, item: &str) -> String {
    format!(r#"{{"items":[{}]}}"#, vec![item; count].join(","))
}

fn revised(number: usize, revision: usize, codes: usize) -> String {
    let invoice = format!("<СвСчФакт НомерДок='{number}' ДатаДок='14.09.2026'>");
    let correction =
        if revision == 0 { String::new() } else { format!("<ИспрДок НомИспр='{revision}'/>") };
    let file = upd(&marked(codes)).replace("DOPPR_1", &format!("DOPPR_{number}_{revision}"));
    file.replace("<СвСчФакт>", &(invoice + &correction))
}

fn marked_rows() -> String {
    let row = |i: usize| {
        let marks = format!("<НомСредИдентТов><КИЗ>{}</КИЗ></НомСредИдентТов>", code(i));
        format!(
            "<СведТов НаимТов='Товар для дома номер {i}' КолТов='1'><ДопСведТов>{marks}</ДопСведТов></СведТов>"
        )
    };
    upd(&each(200_000, row)).replace("DOPPR_1", "DOPPR_2")
}

fn long_names() -> String {
    upd(&format!("<СведТов НаимТов='{}'/>", "x".repeat(MIB)).repeat(500))
}
