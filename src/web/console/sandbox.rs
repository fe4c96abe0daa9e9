//! `/sandbox`: its queues, its script of faults, and its tax office.

use minijinja::context;
use minijinja::value::Serde;
use serde_json::json;

use super::{PageRequest, PageResponse, PageResult};
use crate::exchange::Refusal;
use crate::sandbox::{Notices, Sandbox};
use crate::store::Window;
use smev_formats::text::Text;
use smev_protocol::FAULTS;

const LATEST: Window = Window { before: None, limit: 20 };

pub fn page(request: &PageRequest) -> PageResult {
    let sandbox = request.state.sandbox()?;
    let context = context! {
        sandbox => Serde(sandbox.overview()?),
        entries => Serde(sandbox.deliveries(None, None, LATEST)?.items),
        script => Serde(sandbox.script.steps()),
        faults => Serde(FAULTS.iter().map(|fault| fault.name).collect::<Vec<_>>()),
    };
    Ok(PageResponse::html("sandbox.html", context))
}

pub fn change(request: &PageRequest) -> PageResult {
    match carry_out(request.state.sandbox()?, request) {
        Ok(done) => Ok(PageResponse::redirect(format!("/sandbox?done={done}"))),
        Err(refusal) => Ok(page(request)?.with_error(refusal)),
    }
}

fn carry_out(sandbox: &Sandbox, PageRequest { form, .. }: &PageRequest) -> Result<&'static str, Refusal> {
    match form.get("do") {
        Some("clear") => {
            sandbox.script.clear();
            Ok("clear")
        }
        Some("notices") => {
            let notices = Notices { count: form.number("count")?, to: form.owned("to"), test: false };
            sandbox.send_notices(&notices)?;
            Ok("notices")
        }
        _ => {
            let action = form.get("action");
            let fault = if action == Some("fault") { form.get("fault") } else { None };
            let ms = form.number::<u32>("ms")?;
            let step = json!({
                "action": action,
                "fault": fault,
                "ms": if action == Some("delay") { ms } else { None },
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
