//! The AMQP connector, between a real RabbitMQ and an application that uses pika.

use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::postgres::free_port;
use crate::support::*;

/// On two slow cores, beside other tests, a start takes over a minute.
const LONGEST_START: Duration = Duration::from_secs(300);

pub struct Rabbit {
    folder: Folder,
    /// For AMQP, for AMQP over TLS, for Erlang's own line, and for its name server.
    ports: [u16; 4],
    names: Child,
    process: Option<Child>,
}

impl Rabbit {
    pub fn start() -> Self {
        let folder = Folder::new();
        let ports = [(); 4].map(|()| free_port());
        let authority = tls_pair("authority", None);
        folder
            .write_pair("authority", &authority)
            .write_pair("own", &tls_pair("rabbit", Some(&authority)))
            .write("plugins", "[].");
        let [plain, tls, ..] = ports;
        let [certificate, key] = ["own.pem", "own.key"].map(|name| folder.path(name).display().to_string());
        folder.write(
            "rabbitmq.conf",
            format!(
                "listeners.tcp.1 = 127.0.0.1:{plain}\nlisteners.ssl.1 = 127.0.0.1:{tls}\ndistribution.listener.interface = 127.0.0.1\n\
                 ssl_options.certfile = {certificate}\nssl_options.keyfile = {key}\ndefault_user = clerk\ndefault_pass = sesame\n"
            ),
        );
        let names = folder
            .command("epmd")
            .args(["-address", "127.0.0.1", "-port", &ports[3].to_string()])
            .spawn()
            .unwrap();
        let mut rabbit = Self { folder, ports, names, process: None };
        rabbit.resume();
        rabbit
    }

    fn resume(&mut self) {
        let mut command = self.folder.command("/usr/lib/rabbitmq/bin/rabbitmq-server");
        for (name, path) in [
            ("CONFIG_FILE", "rabbitmq.conf"),
            ("MNESIA_BASE", "data"),
            ("LOG_BASE", "log"),
            ("ENABLED_PLUGINS_FILE", "plugins"),
            ("PID_FILE", "pid"),
        ] {
            command.env(format!("RABBITMQ_{name}"), self.folder.path(path));
        }
        command.env("HOME", self.folder.path("")).env("RABBITMQ_NODENAME", "test@localhost");
        command
            .env("RABBITMQ_DIST_PORT", self.ports[2].to_string())
            .env("ERL_EPMD_PORT", self.ports[3].to_string());
        // Erlang's idle schedulers spin, which starves it and its neighbours on a busy machine.
        command.env("RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS", "+S 1:1 +sbwt none +sbwtdcpu none +sbwtdio none");
        let process = command.env("ERL_EPMD_ADDRESS", "127.0.0.1").stdout(Stdio::null()).spawn().unwrap();
        let process = self.process.insert(process);
        let started = Instant::now();
        while TcpStream::connect(("127.0.0.1", self.ports[1])).is_err() {
            assert!(process.try_wait().unwrap().is_none(), "RabbitMQ has ended");
            assert!(started.elapsed() < LONGEST_START, "RabbitMQ does not start");
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    fn kill(&mut self) {
        run(self.folder.command("sh").args(["-c", "kill -9 $(cat pid)"]));
        self.process.take().map(|mut process| process.wait());
    }

    pub fn url(&self) -> String {
        format!("amqp://clerk:sesame@127.0.0.1:{}/%2f", self.ports[0])
    }

    pub fn pika(&self, arguments: &[&str]) -> Vec<Value> {
        let printed = run(self.folder.python("amqp").arg(self.url()).args(arguments)).ok();
        printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

impl Drop for Rabbit {
    fn drop(&mut self) {
        self.kill();
        let _ = self.names.kill().and_then(|()| self.names.wait());
    }
}

#[test]
#[ignore = "needs Debian's RabbitMQ, and Python with pika"]
fn queues_carry_exchanges_and_nothing_is_lost_to_either_sides_crash() {
    let _turn = super::whole_machine();
    let mut rabbit = Rabbit::start();
    for queue in ["smev.BANK.out", "smev.OFFICE.in"] {
        rabbit.pika(&["quorum", queue]);
    }
    let permit = |id: &str| client_request("BANK", id, "", &carrying(PERMIT, &[]));
    let elsewhere = edit(&permit("ask-1"), "</itSystem>", "</itSystem><replyToQueue>mine</replyToQueue>");
    rabbit.pika(&["publish", "smev.BANK.out", "not XML", &elsewhere, &elsewhere, &permit("ask-2")]);
    let tls = format!(
        "url = 'amqps://clerk:sesame@127.0.0.1:{}/%2f', tls_authorities = {:?}",
        rabbit.ports[1],
        rabbit.folder.path("authority.pem")
    );
    // A message that is polled just before the crash comes again when the wait set at that time is over.
    let settings = format!("sandbox.ack_seconds = 2\n{PAIR}");
    let mut server = Server::quick(&format!("amqp = {{ {tls}, reply_queues = ['mine'] }}\n{settings}"));

    let requests = rabbit.pika(&["take", "smev.OFFICE.in", "2"]);
    let rejected = &rabbit.pika(&["take", "smev.BANK.rejected", "1"])[0];
    assert_eq!([&rejected["body"], &rejected["message_id"]], ["not XML", "mine"]);
    assert_has(string(&rejected["headers"]["smev-reason-en"]), "This is not XML");
    assert_eq!((server.total("exchanges?system=BANK"), &requests[0]["delivery_mode"]), (2, &2.into()));
    assert_has(&server.folder.smev(&["doctor", "--config", "smev.toml"]).ok(), "the broker takes the login");

    // The answers come while the broker is down.
    rabbit.kill();
    for (number, request) in requests.iter().enumerate() {
        let answer = client_response(
            "OFFICE",
            &number.to_string(),
            inside(string(&request["body"]), "clientId"),
            &carrying(GRANTED, &[]),
        );
        server.ws(&answer).is(200, "");
    }
    for id in ["ask-1", "ask-2"].iter() {
        server.notes(&server.finds(&format!("client_id={id}")), "not_handed_over");
    }
    assert_eq!(server.metric("smev_connector_up{system=\"BANK\""), Some(0.0));
    rabbit.resume();
    until(|| server.total("inbox"), |&total| total == 0);
    // What the broker has confirmed outlasts it.
    rabbit.kill();
    rabbit.resume();
    for (queue, id) in [("mine", "ask-1"), ("smev.BANK.in", "ask-2")] {
        let answer = &rabbit.pika(&["take", queue, "1"])[0];
        assert_eq!(
            [inside(string(&answer["body"]), "replyToClientId"), string(&answer["correlation_id"])],
            [id; 2]
        );
    }
    assert!(!server.log().contains("sesame"));

    let batch: Vec<_> = (0..40)
        .map(|number| {
            client_request(
                "BANK",
                &format!("n{number}"),
                "",
                &carrying(&passport_request("p", PASSPORT), &[]),
            )
        })
        .collect();
    rabbit.pika(
        &[&["publish", "smev.BANK.out"], &batch.iter().map(String::as_str).collect::<Vec<_>>()[..]].concat(),
    );
    server.finds("client_id=n0");
    server
        .folder
        .write("smev.toml", format!("{QUICK}schemas = 'xsd'\namqp.url = '{}'\n{settings}", rabbit.url()));
    server.crash_and_restart();
    let lists = ["exchanges?system=BANK&state=answered", "inbox", "exchanges?system=BANK"];
    until(|| lists.map(|list| server.total(list)), |totals| *totals == [42, 0, 42]);

    rabbit.pika(&["delete", "smev.BANK.in"]);
    server
        .ws(&client_request("BANK", "last", "", &carrying(&passport_request("p", PASSPORT), &[])))
        .is(200, "");
    server.notes(&server.finds("client_id=last"), "handed_over");
    assert_eq!(rabbit.pika(&["take", "smev.BANK.in", "1"])[0]["correlation_id"], "last");
}
