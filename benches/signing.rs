//! Signing and verifying 5 KB envelopes, file to file on one thread, beside warmed Santuario with BouncyCastle.
//! Needs Linux, a JDK, and Debian's `libxml-security-java`, `libbcprov-java` and `libwoodstox-java`.

mod common;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use common::{median, run, scratch, seconds, smev, verdict};

const FILES: usize = 1000;
const WARM_UP_ROUNDS: usize = 15;
const ROUNDS: usize = 9;
const TYPES: &str = "urn://x-artefacts-smev-gov-ru/services/message-exchange/types";
const JARS: [&str; 7] =
    ["xmlsec", "bcprov", "woodstox-core", "stax2-api", "slf4j-api", "slf4j-nop", "commons-codec"];

fn main() -> ExitCode {
    let folder = scratch();
    let here = folder.path();
    run(smev().current_dir(here).args(["keygen", "--out", "k"]));
    let notice = run(smev().args(["sample", "uvsmertfl", "--full", "--records", "12", "--seed", "1"]));
    let notice = notice.split_once("?>").expect("a declaration").1;
    fs::create_dir(here.join("in")).expect("a folder");
    for number in 0..FILES {
        let envelope = format!(
            "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body><SendRequestRequest xmlns='{TYPES}/1.3'>\
             <SenderProvidedRequestData Id='block'><MessageID>db0486d0-3c08-11e5-95e2-{number:012}</MessageID>\
             <MessagePrimaryContent xmlns='{TYPES}/basic/1.3'>{notice}</MessagePrimaryContent>\
             </SenderProvidedRequestData></SendRequestRequest></s:Body></s:Envelope>"
        );
        fs::write(here.join(format!("in/{number}")), envelope).expect("an envelope");
    }

    // Both work on one thread. The peer's compiler and collector have the other cores besides.
    let mut peer = Command::new("java")
        .args(["-cp", &JARS.map(|jar| format!("/usr/share/java/{jar}.jar")).join(":")])
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/peers/Santuario.java"))
        .current_dir(here)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("the peer");
    let (mut questions, answers) = peer.stdin.take().zip(peer.stdout.take()).expect("its pipes");
    let mut answers = BufReader::new(answers).lines();
    let mut theirs = move |line: &str| {
        writeln!(questions, "{line}").expect("the peer");
        assert_eq!(answers.next().and_then(Result::ok), Some(FILES.to_string()), "{line}");
    };
    let ours = |line: &str, inside: &str| {
        run(smev()
            .current_dir(here)
            .args(line.split(' '))
            .args((0..FILES).map(|number| format!("{inside}/{number}"))))
    };

    // Each verifies what the other signed.
    let round = |_| {
        for out in ["ours", "theirs"] {
            let _ = fs::remove_dir_all(here.join(out));
        }
        [
            seconds(|| ours("sign --key k/key.pem --cert k/cert.pem --out ours", "in")),
            seconds(|| theirs("sign k in theirs")),
            seconds(|| ours("verify --no-trust", "theirs")),
            seconds(|| theirs("verify ours")),
        ]
    };
    let rounds: Vec<[f64; 4]> = (0..WARM_UP_ROUNDS + ROUNDS).map(round).collect();
    // Closes its input.
    drop(theirs);
    peer.wait().expect("the peer's end");

    println!("a signed envelope has {} bytes", fs::read(here.join("ours/0")).expect("one").len());
    let [signing, verifying] = [("signing", 0), ("verifying", 2)].map(|(name, at)| {
        let middle =
            |figure: &dyn Fn(&[f64; 4]) -> f64| median(rounds[WARM_UP_ROUNDS..].iter().map(figure).collect());
        let [ours, theirs] = [at, at + 1].map(|index| middle(&|round| FILES as f64 / round[index]));
        let ratio = middle(&|round| round[at + 1] / round[at]);
        println!("{name}: smev {ours:.0}, Santuario {theirs:.0} a second; {ratio:.2} times as fast");
        ratio >= 1.0
    });
    verdict(&[("signs at least as fast", signing), ("verifies at least as fast", verifying)])
}
