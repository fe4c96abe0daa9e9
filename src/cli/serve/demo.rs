//! `--demo`: one death notice through the sandbox, told as it goes.

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow, bail};

use crate::exchange::{Refusal, Service};
use crate::sandbox::view::EntryView;
use crate::sandbox::{Notices, Sandbox};
use crate::store::{self, Db, ExchangeQuery, ExchangeState, StoreError, Window};

const PATIENCE: Duration = Duration::from_secs(30);
const LATEST: Window = Window { before: None, limit: 1 };

/// It blocks. `bank` is the mnemonic of one of the service's systems.
pub fn run(service: &Service, sandbox: &Sandbox, bank: &str, origin: &str) -> anyhow::Result<()> {
    let say = |line: &str| writeln!(std::io::stdout(), "{line}");
    let ids = sandbox.send_notices(&Notices { to: Some(bank.to_owned()), ..Notices::default() }).map_err(
        |refusal| match refusal {
            Refusal::Invalid(reason, _) => anyhow!("{}", reason.en),
            _ => anyhow!("the notice could not be stored"),
        },
    )?;
    let id = ids.concat();
    let entry = |db: &mut Db, id: &str| {
        store::sandbox::entries_of(db, id)?.pop().map(|entry| EntryView::load(db, entry)).transpose()
    };
    let show = |view: Option<EntryView>| {
        view.and_then(|view| view.content).unwrap_or_default().replace('\n', "\n     ")
    };
    say(&format!(
        "\nDemo\n  1. The tax office has signed a fictitious death notice and sent it to the hub, as {id}:"
    ))?;
    say(&format!("     {}", show(service.store.read_now(|db| entry(db, &id))?)))?;

    let query = ExchangeQuery { message_id: Some(id), ..ExchangeQuery::default() };
    let ours = |db: &mut Db| Ok(store::exchanges::page(db, &query, LATEST)?.items.pop());
    let taken = wait(service, ours).context("the notice did not reach the bank")?;
    let link = format!("{origin}/api/v1/exchanges/{}", taken.id);
    say(&format!("  2. {bank} has polled the hub, verified ЭП-СМЭВ and stored the notice."))?;
    if taken.state == ExchangeState::Waiting {
        return Ok(say(&format!("  3. It waits for your application's answer: {link}"))?);
    }
    let answer = wait(service, |db| {
        let sent =
            store::hub_messages::of_exchange(db, taken.id)?.pop().filter(|message| message.is_outgoing);
        Ok(sent
            .map(|message| entry(db, &message.message_id))
            .transpose()?
            .flatten()
            .filter(|view| view.state == "done"))
    });
    let answer = answer.with_context(|| format!("no answer came back; see {link}"))?;
    say(&format!("  3. {bank} has signed its answer and sent it to the hub, as {}.", answer.message_id))?;
    say(&format!("  4. The tax office has got the answer:\n     {}", show(Some(answer))))?;
    Ok(say(&format!(
        "  The timeline:  {link}\n  The notice:    {origin}/api/v1/death-notices\n  Another one:   curl -X POST {origin}/api/v1/sandbox/notices"
    ))?)
}

fn wait<T>(service: &Service, look: impl Fn(&mut Db) -> Result<Option<T>, StoreError>) -> anyhow::Result<T> {
    let deadline = Instant::now() + PATIENCE;
    while Instant::now() < deadline {
        match service.store.read_now(&look)? {
            Some(found) => return Ok(found),
            None => std::thread::sleep(Duration::from_millis(50)),
        }
    }
    bail!("it took over {} s", PATIENCE.as_secs())
}
