//! `/sandbox`: its queues, its script of faults, and its tax office.

use minijinja::context;
use minijinja::value::Serde;
use serde_json::json;

use super::{Outcome, Problem, Reply, Visit};
use crate::exchange::Refusal;
use crate::sandbox::view::EntryView;
use crate::sandbox::{Notices, Sandbox};
use crate::store::{self, Window};
use smev_formats::text::Text;
use smev_protocol::FAULTS;

const LATEST: Window = Window { before: None, limit: 20 };

pub fn page(visit: &Visit) -> Outcome {
    let sandbox = sandbox(visit)?;
    let (view, entries) = visit.find(|db| {
        let entries = store::sandbox::entries(db, None, None, LATEST)?
            .items
            .into_iter()
            .map(|entry| EntryView::load(db, entry));
        let entries = entries.collect::<Result<Vec<_>, _>>()?;
        Ok(Some((sandbox.view(db)?, entries)))
    })?;
    let context = context! {
        sandbox => Serde(view),
        entries => Serde(entries),
        script => Serde(sandbox.script.steps()),
        faults => Serde(FAULTS.iter().map(|sort| sort.name).collect::<Vec<_>>()),
    };
    Ok(Reply::page("sandbox.html", context))
}

pub fn change(visit: &Visit) -> Outcome {
    match carry_out(sandbox(visit)?, visit) {
        Ok(done) => Ok(Reply::to(format!("/sandbox?done={done}"))),
        Err(refusal) => Ok(page(visit)?.despite(refusal)),
    }
}

fn carry_out(sandbox: &Sandbox, Visit { form, .. }: &Visit) -> Result<&'static str, Refusal> {
    match form.get("do") {
        Some("clear") => {
            sandbox.script.clear();
            Ok("clear")
        }
        Some("notices") => {
            sandbox.send_notices(&Notices {
                count: form.number("count")?,
                to: form.owned("to"),
                test: false,
            })?;
            Ok("notices")
        }
        _ => {
            let action = form.get("action");
            let step = json!({
                "action": action,
                "fault": form.get("fault").filter(|_| action == Some("fault")),
                "ms": form.number::<u32>("ms")?.filter(|_| action == Some("delay")),
                "method": form.get("method"),
                "participant": form.get("participant"),
                "times": form.number::<u32>("times")?.unwrap_or(1),
                "every": form.number::<u32>("every")?.unwrap_or(1),
            });
            sandbox
                .add_step(serde_json::from_value(step).map_err(|error| Text::verbatim(error.to_string()))?)?;
            Ok("step")
        }
    }
}

fn sandbox(visit: &Visit) -> Result<&Sandbox, Problem> {
    visit.state.sandbox.as_deref().ok_or_else(|| Problem::new(404, crate::web::no_sandbox()))
}
