//! The time that a roaming package takes, by the number of its messages. Each message is an УПД with a GOST signature.
//! A package goes from its POST to its recipient's last commit: directly, and encrypted through a transit operator.
//! The peer is the openssl and unzip commands, which only verify the package and unpack it. It needs those two, and curl.

mod common;

use std::fs;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Duration;

use common::service::Service;
use common::{median, run, scratch, seconds, smev, verdict};

const SIZES: [usize; 3] = [100, 1000, 10_000];
const ROUNDS: usize = 3;
const OPERATORS: [&str; 3] = ["2AA", "2TT", "2BB"];
const SIDES: &str = "--from 2AA-seller --to 2BB-buyer";

fn main() -> ExitCode {
    let scratch = scratch();
    let folder = scratch.path();
    prepare(folder);
    println!(
        "{:8} {:>8} {:>8} {:>13} {:>15} {:>8}",
        "", "messages", "seconds", "ms a message", "times the peer", "peak MB"
    );
    let growths = [false, true].map(|is_transit| {
        let sealing = if is_transit { "--encrypt-to 2BB.pem" } else { "" };
        for size in SIZES {
            shell(folder, &format!("$SMEV roaming pack $(seq -f upd/%g.xml {size}) {SIDES} {sealing} --key 2AA.key --cert 2AA.pem > {size}.cms"));
        }
        let rounds: Vec<_> = (0..ROUNDS).map(|_| SIZES.map(|size| round(folder, size, is_transit))).collect();
        let costs = [0, 1, 2].map(|index| {
            let [own, peer, peak] = [0, 1, 2].map(|figure| median(rounds.iter().map(|round| round[index][figure]).collect()));
            let way = if is_transit { "transit" } else { "direct" };
            let size = SIZES[index];
            println!("{way:8} {size:8} {own:8.2} {:13.2} {:15.1} {peak:8.0}", 1000.0 * own / size as f64, own / peer);
            own / size as f64
        });
        costs[2] / costs[0].min(costs[1])
    });
    println!(
        "a message's cost among 10,000, against its least among fewer: {:.2} and {:.2}",
        growths[0], growths[1]
    );
    verdict(&[(
        "time is linear, within the machine's drift of 1.3",
        growths.iter().all(|&growth| growth <= 1.3),
    )])
}

fn shell(folder: &Path, script: &str) -> String {
    run(Command::new("sh").current_dir(folder).env("SMEV", smev().get_program()).args(["-ec", script]))
}

fn prepare(folder: &Path) {
    for id in OPERATORS {
        shell(
            folder,
            &format!(
                "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN={id} -keyout {id}.key -out {id}.pem"
            ),
        );
    }
    // Each УПД has an ИдФайл of its own, or all but the first would be refused.
    let most = SIZES[2];
    let script = format!(
        "$SMEV keygen --out keys --inn 9600297896
         $SMEV sample ON_NSCHFDOPPR --seed 1 | LC_ALL=C sed -E 's/_2ZZ[0-9a-f]+_2ZZ[0-9a-f]+_/_2BB-buyer_2AA-seller_/' > upd.xml
         mkdir upd
         for n in $(seq {most}); do
             LC_ALL=C sed -E \"s/(_2AA-seller_[0-9]{{8}}_)[0-9a-fA-F]{{8}}/\\1$(printf %08d $n)/\" upd.xml > upd/$n.xml
             $SMEV sign upd/$n.xml --detached --key keys/key.pem --cert keys/cert.pem > upd/$n.xml.sig
         done
         mkdir -p invitation/{0:032}
         echo \"<Приглашение xmlns='http://www.roseu.org/images/stories/roaming/logical-message-v1.xsd' Тип='Запрос' ДатаОтправки='2026-01-01T00:00:00Z'>\
             <ОргОтпр Ид='2AA-seller' ИНН='9600297896' НаимОрг='Макет'/><ОргПол Ид='2BB-buyer'/></Приглашение>\" > invitation/{0:032}/description.xml
         $SMEV roaming pack invitation --key 2AA.key --cert 2AA.pem > invitation.cms",
        1
    );
    shell(folder, &script);
}

/// With new stores. Gives our seconds, the peer's, and the recipient's peak memory.
fn round(folder: &Path, size: usize, is_transit: bool) -> [f64; 3] {
    let ports = OPERATORS.map(|_| TcpListener::bind("127.0.0.1:0").expect("a port"));
    let addresses = ports.each_ref().map(|port| port.local_addr().expect("its address").to_string());
    describe(folder, &addresses);
    // The sender's port stays bound and silent, so the receipts wait.
    let [_sender, transit, recipient] = ports;
    drop((transit, recipient));
    let [_transit, recipient] = [1, 2].map(|index| start(folder, OPERATORS[index], &addresses[index]));
    let headers = if is_transit {
        format!("-H 'X-Sender-Operator: 2AA' -H 'X-Recipient-Operator: 2BB' https://{}/roaming", addresses[1])
    } else {
        format!("-H 'Send-Receipt-To: https://{}/roaming' https://{}/roaming", addresses[0], addresses[2])
    };
    let carry = |name: &str, count: u64| {
        let curl = "curl -sSfk --noproxy '*' --cert 2AA.pem --key 2AA.key -o receipt";
        shell(
            folder,
            &format!(
                "{curl} -H 'Content-Disposition: attachment; filename={name}.cms' --data-binary @{name}.cms {headers}"
            ),
        );
        while recipient.total("roaming/packages?direction=in&state=processed&") < count {
            std::thread::sleep(Duration::from_millis(10));
        }
    };
    carry("invitation", 1);
    let consent = common::service::CLIENT
        .post(format!("{}/api/v1/roaming/links", recipient.origin))
        .body(r#"{"client_id": "1", "to": "2AA-seller"}"#);
    consent.send().and_then(|reply| reply.error_for_status()).expect("consent");
    // In transit, the consent earns a package of receipts.
    let before = 1 + u64::from(is_transit);
    while recipient.total("roaming/packages?direction=in&state=processed&") < before {
        std::thread::sleep(Duration::from_millis(10));
    }
    let own = seconds(|| carry(&size.to_string(), before + 1));
    assert_eq!(recipient.total("roaming/documents?"), size as u64);
    let peer = seconds(|| {
        shell(
            folder,
            &format!(
                "openssl cms -verify -binary -inform DER -CAfile 2AA.pem -in {size}.cms -out p.zip; unzip -q p.zip -d files"
            ),
        )
    });
    let peak = recipient.peak_megabytes();
    drop((_transit, recipient));
    shell(folder, "rm -r files data-*");
    [own, peer, peak]
}

fn describe(folder: &Path, addresses: &[String; 3]) {
    let operators = OPERATORS.iter().zip(addresses).map(|(id, address)| {
        let certificate = shell(folder, &format!("grep -v -- ----- {id}.pem"));
        let is_transit = *id == "2TT";
        format!(
            "<УчастникСети Ид='{id}' Роуминг='{is_transit}'><ОперОрг ИНН='9600230997' НаимОрг='{id}'/>\
             <Шлюз>https://{address}/roaming</Шлюз><Сертификат Активный='true'>{certificate}</Сертификат></УчастникСети>"
        )
    });
    let links = [("2AA", "2BB", "Прямая"), ("2AA", "2TT", "Роуминговая"), ("2TT", "2BB", "Роуминговая")];
    let network = format!(
        "<СетьОбменаРОСЭУ xmlns='http://www.roseu.org/schema/operators-graph-v1.xsd' ДатаСоздания='2026-01-01T00:00:00Z'>\
         <Участники>{}</Участники><СвязиУчастников>{}</СвязиУчастников></СетьОбменаРОСЭУ>",
        operators.collect::<String>(),
        links
            .map(|(one, other, sort)| format!(
                "<СвязьУчастников ИдУч1='{one}' ИдУч2='{other}' Тип='{sort}'/>"
            ))
            .concat()
    );
    fs::write(folder.join("network.xml"), network).expect("the network description");
}

fn start(folder: &Path, id: &str, address: &str) -> Service {
    let buyer = if id == "2BB" {
        "participants = [{ id = '2BB-buyer', name = 'Пример', inn = '9800949669' }]"
    } else {
        ""
    };
    let config = format!(
        "data = 'data-{id}'\nlog = 'warn'\nsandbox.mode = 'off'\n[roaming]\noperator = '{id}'\nlisten = '{address}'
         network = 'network.xml'\ntrust = 'keys/cert.pem'\ncertificate = '{id}.pem'\nkey = '{id}.key'\n{buyer}"
    );
    fs::write(folder.join("smev.toml"), config).expect("the settings");
    Service::start(
        smev().current_dir(folder).args(["serve", "--config", "smev.toml", "--listen", "127.0.0.1:0"]),
        &folder.join(format!("{id}.log")),
    )
}
