//! The console's pages with a million stored messages, against the same pages with ten thousand. Both stores are
//! filled through the service. It needs about 8 GB of disk. An argument sets another size than a million.
//! With `SMEV_BENCH_POSTGRES` set to the URLs of two empty databases, separated by a blank, it measures PostgreSQL.

mod common;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use common::service::{CLIENT, Service};
use common::{median, scratch, seconds, smev, verdict};

const SMALL: u64 = 10_000;
const ROUNDS: usize = 301;
const CONNECTIONS: usize = 48;
const NOTICE: &str = include_str!("../tests/fixtures/notice.xml");
const CONFIG: &str = "log = 'warn'\nconsole.overdue_minutes = 0\nhub.manual_kinds = ['uvsmertfl']\nhub.connections = 16
hub.rates = { send_request = 0, send_response = 0, get_request = 0, get_response = 0, get_status = 0, ack = 0 }";

fn main() -> ExitCode {
    let large = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1_000_000);
    let folder = scratch();
    let databases = std::env::var("SMEV_BENCH_POSTGRES").unwrap_or_default();
    let mut databases = databases.split(' ');
    let services = [SMALL, large].map(|size| {
        filled(&folder.path().join(size.to_string()), size, databases.next().unwrap_or_default())
    });
    let today = (chrono::Utc::now() + chrono::TimeDelta::hours(3)).date_naive();
    let pages = [
        ("Overview", "/".to_owned()),
        ("Journal", "/journal".into()),
        ("Journal, a rare state", "/journal?state=conflict".into()),
        (
            "Journal, a kind, a state and a day",
            format!("/journal?kind=uvsmertfl&state=refused&from={today}&to={today}"),
        ),
        ("Journal, an ИдЗапрос", format!("/journal?q={}", guid(4321))),
        ("Journal, a person's ИНН", format!("/journal?q={}", inn(4321))),
        ("Journal, an ИНН that is everywhere", "/journal?q=9600230997".into()),
        ("Notices", "/death-notices".into()),
        ("Notices, an account", format!("/death-notices?account={}", account(4321))),
        ("Notices, the start of a name", "/death-notices?name=ба".into()),
        ("Notices, a year", "/death-notices?date_from=2021-01-01&date_to=2021-12-31".into()),
        ("Notices, an ИНН and a flag", format!("/death-notices?flag=late&inn={}", inn(4321))),
        ("Managers", "/managers".into()),
    ];
    println!("{:38} {SMALL:>9} {large:>9}  ratio  rows", "milliseconds, with messages:");
    let ratios = pages.map(|(name, path)| {
        let fetch = |service: &Service| {
            let reply = CLIENT
                .get(format!("{}{path}", service.origin))
                .send()
                .and_then(|reply| reply.error_for_status()?.text());
            reply.expect("a page")
        };
        let rows = services.each_ref().map(|service| {
            fetch(service)
                .split("<tbody>")
                .skip(1)
                .map(|body| body.split("</tbody>").next().unwrap_or_default().matches("<tr").count())
                .sum::<usize>()
        });
        assert!(rows[0] > 0 && rows[0] == rows[1], "{name} shows {rows:?} rows");
        let rounds: Vec<[f64; 2]> =
            (0..ROUNDS).map(|_| services.each_ref().map(|service| seconds(|| fetch(service)))).collect();
        let [small, large] =
            [0, 1].map(|index| 1000.0 * median(rounds.iter().map(|round| round[index]).collect()));
        println!("{name:38} {small:9.2} {large:9.2}  {:5.2}  {}", large / small, rows[0]);
        large / small
    });
    verdict(&[("no page takes more than three times as long", ratios.iter().all(|&ratio| ratio <= 3.0))])
}

/// One message in a hundred comes through the hub, and waits for an answer.
fn filled(folder: &Path, size: u64, database: &str) -> Service {
    std::fs::create_dir(folder)
        .and_then(|()| std::fs::write(folder.join("smev.toml"), CONFIG))
        .expect("the settings");
    let mut command = smev();
    command
        .current_dir(folder)
        .args(["serve", "--config", "smev.toml", "--listen", "127.0.0.1:0"])
        .env("SMEV_DATABASE_URL", database);
    let service = Service::start(&mut command, &folder.join("log"));
    let next = AtomicU64::new(0);
    let by_hub = size / 100;
    let filling = seconds(|| {
        for _ in 0..by_hub / 100 {
            let sent = CLIENT
                .post(format!("{}/api/v1/sandbox/notices", service.origin))
                .body(r#"{"count": 100}"#)
                .send();
            sent.and_then(|reply| reply.error_for_status()).expect("notices");
        }
        while service.total("exchanges?state=waiting&") < by_hub {
            std::thread::sleep(Duration::from_millis(200));
        }
        std::thread::scope(|scope| {
            for _ in 0..CONNECTIONS {
                scope.spawn(|| {
                    let mut stream = BufReader::new(
                        TcpStream::connect(&service.origin["http://".len()..]).expect("a connection"),
                    );
                    let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                    numbers
                        .take_while(|&number| number < size - by_hub)
                        .for_each(|number| post(&mut stream, request(number)));
                });
            }
        });
        // One conflict, whatever the size.
        let changed = request(1).1.replace("Фрол", "Иной");
        post(
            &mut BufReader::new(
                TcpStream::connect(&service.origin["http://".len()..]).expect("a connection"),
            ),
            ("uvsmertfl", changed),
        );
    });
    assert_eq!(service.total("messages?"), size + 1);
    let settling = seconds(|| service.wait_until_idle());
    println!("{size} messages were stored in {filling:.0} s, and the service was idle {settling:.0} s later");
    service
}

/// Of a hundred, five are managers, two are refused, and the rest are notices.
fn request(number: u64) -> (&'static str, String) {
    let mut random = fastrand::Rng::with_seed(number);
    let syllables = ["ба", "ве", "го", "ду", "зи", "ко", "ла", "ми"];
    let surname = (0..6).map(|_| syllables[random.usize(..8)]).collect::<String>() + "ров";
    if number.is_multiple_of(20) {
        let id = guid(number);
        let inn = inn(number);
        let entry = 1 + number / 40;
        return (
            "sroauo",
            format!(
                "<SROAUORequest xmlns='urn://x-artefacts-rstr-sroauo/root/115-01/4.0.4' ИдЗапрос='{id}' КодНО='9700'>\
             <СведОрган НаимОрган='Управление реестров' ОГРН='1089773983815' ИННЮЛ='9700139406' КПП='970001001'/>\
             <СведАрбУпр ИдДок='{id}' ТипСвед='1' РеестрНом='{entry}' ДатаВнес='2020-01-01'><СведФЛ ИННФЛ='{inn}' ДатаРожд='1975-05-05'>\
             <ФИО xmlns='urn://x-artefacts-rstr-sroauo/types/115-01/4.0.4'><Фамилия>{surname}</Фамилия><Имя>Захар</Имя></ФИО>\
             </СведФЛ></СведАрбУпр></SROAUORequest>"
            ),
        );
    }
    let died = format!(
        "{}-{:02}-{:02}",
        random.u16(2019..2024),
        if number % 50 == 7 { 13 } else { random.u8(1..=12) },
        random.u8(1..=28)
    );
    let values = [
        ("7d3c0b9e-52a1-4c0f-9b7e-000000000001", guid(number)),
        ("960067051717", inn(number)),
        ("40817810000000000101", account(number)),
        ("Примерёв", surname),
        ("2024-03-05", died),
    ];
    ("uvsmertfl", values.iter().fold(NOTICE.to_owned(), |notice, (old, new)| notice.replace(old, new)))
}

fn guid(number: u64) -> String {
    uuid::Uuid::new_v5(&uuid::Uuid::NAMESPACE_OID, &number.to_be_bytes()).to_string()
}

/// Scattered, distinct, and with its two check digits.
fn inn(number: u64) -> String {
    let weights = [3, 7, 2, 4, 10, 3, 5, 9, 4, 6, 8];
    (0..2).fold(format!("96{:08}", number * 48_271 % 100_000_000), |digits, _| {
        let sum: u32 = digits
            .bytes()
            .rev()
            .zip(weights.iter().rev())
            .map(|(digit, weight)| u32::from(digit - b'0') * weight)
            .sum();
        format!("{digits}{}", sum % 11 % 10)
    })
}

fn account(number: u64) -> String {
    format!("40817810{:012}", number * 2_654_435_761 % 1_000_000_000_000)
}

/// A client that leaves the two cores to the service.
fn post(stream: &mut BufReader<TcpStream>, (kind, request): (&str, String)) {
    let body = format!(
        "<e:Envelope xmlns:e='http://schemas.xmlsoap.org/soap/envelope/'><e:Body>{request}</e:Body></e:Envelope>"
    );
    let head = format!(
        "POST /soap/{kind} HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/xml\r\nContent-Length: {}\r\n\r\n",
        body.len()
    );
    stream.get_mut().write_all((head + &body).as_bytes()).expect("a request");
    let headers = stream.lines().map(|line| line.expect("a reply")).take_while(|line| !line.is_empty());
    let length = headers
        .filter_map(|line| line.strip_prefix("content-length: ")?.parse().ok())
        .last()
        .expect("a length");
    stream.read_exact(&mut vec![0; length]).expect("a body");
}
