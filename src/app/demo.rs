//! `smev serve --demo`: sends one death notice through the sandbox, and prints each step.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow, bail};

use super::Running;
use crate::exchange::{Refusal, Service};
use crate::sandbox::view::{DeliveryState, EntryView};
use crate::sandbox::{Notices, Sandbox};
use crate::store::{self, Db, ExchangeQuery, ExchangeState, StoreResult, Window};

const TIMEOUT: Duration = Duration::from_secs(30);
const LATEST: Window = Window { before: None, limit: 1 };

pub fn start(running: &Running) -> io::Result<()> {
    let Some(sandbox) = running.sandbox.clone() else { return Ok(()) };
    let Some(bank) = running.participant.systems.first().cloned() else { return Ok(()) };
    let service = running.service.clone();
    let origin = running.origin.clone();
    std::thread::Builder::new().spawn(move || {
        if let Err(error) = run(&service, &sandbox, &bank.mnemonic, &origin) {
            let _ = writeln!(io::stderr(), "smev: the demo stopped: {error:#}");
        }
    })?;
    Ok(())
}

/// `bank` is the mnemonic of one of the service's systems.
fn run(service: &Service, sandbox: &Sandbox, bank: &str, origin: &str) -> anyhow::Result<()> {
    let mut out = io::stdout();
    let notices = Notices { to: Some(bank.to_owned()), ..Notices::default() };
    let ids = sandbox.send_notices(&notices).map_err(|refusal| match refusal {
        Refusal::Invalid(reason, _) => anyhow!("{}", reason.en),
        _ => anyhow!("the notice could not be stored"),
    })?;
    let id = ids.concat();
    let notice =
        service.store.read_now(|db| delivery(db, &id))?.context("the notice is not in the sandbox")?;
    writeln!(out, "\nDemo")?;
    writeln!(
        out,
        "  1. The tax office has signed a fictitious death notice and sent it to the hub, as {id}:"
    )?;
    writeln!(out, "{}", indented_content(&notice))?;

    let query = ExchangeQuery { message_id: Some(id), ..ExchangeQuery::default() };
    let exchange = wait_for(service, |db| Ok(store::exchanges::page(db, &query, LATEST)?.items.pop()))
        .context("the notice did not reach the bank")?;
    let link = format!("{origin}/api/v1/exchanges/{}", exchange.id);
    writeln!(out, "  2. {bank} has polled the hub, verified ЭП-СМЭВ and stored the notice.")?;
    if exchange.state == ExchangeState::Waiting {
        writeln!(out, "  3. It waits for your application's answer: {link}")?;
        return Ok(());
    }

    let answer = wait_for(service, |db| delivered_answer(db, exchange.id))
        .with_context(|| format!("no answer came back; see {link}"))?;
    writeln!(out, "  3. {bank} has signed its answer and sent it to the hub, as {}.", answer.message_id)?;
    writeln!(out, "  4. The tax office has got the answer:\n{}", indented_content(&answer))?;
    writeln!(out, "  The timeline:  {link}")?;
    writeln!(out, "  The notice:    {origin}/api/v1/death-notices")?;
    writeln!(out, "  Another one:   curl -X POST {origin}/api/v1/sandbox/notices")?;
    Ok(())
}

fn delivery(db: &mut Db, message_id: &str) -> StoreResult<Option<EntryView>> {
    store::sandbox::entries_of(db, message_id)?.pop().map(|entry| EntryView::load(db, entry)).transpose()
}

fn delivered_answer(db: &mut Db, exchange_id: i64) -> StoreResult<Option<EntryView>> {
    let last = store::hub_messages::of_exchange(db, exchange_id)?.pop();
    let Some(answer) = last.filter(|message| message.is_outgoing) else { return Ok(None) };
    Ok(delivery(db, &answer.message_id)?.filter(|view| view.state == DeliveryState::Done))
}

fn indented_content(view: &EntryView) -> String {
    format!("     {}", view.content.as_deref().unwrap_or_default().replace('\n', "\n     "))
}

fn wait_for<T>(service: &Service, query: impl Fn(&mut Db) -> StoreResult<Option<T>>) -> anyhow::Result<T> {
    let deadline = Instant::now() + TIMEOUT;
    while Instant::now() < deadline {
        match service.store.read_now(&query)? {
            Some(found) => return Ok(found),
            None => std::thread::sleep(Duration::from_millis(50)),
        }
    }
    bail!("it took over {} s", TIMEOUT.as_secs())
}
