//! `/`, and the list of the service's addresses.

use minijinja::context;
use minijinja::value::Serde;

use super::{PageRequest, PageResponse, PageResult};
use crate::access::Right;
use crate::exchange::overview::{MAX_COUNTED, Period};
use crate::store::{HOUR_MILLIS, now};
use smev_formats::schema::simple::MOSCOW;
use smev_protocol::Version;

pub fn page(request: &PageRequest) -> PageResult {
    if !request.can(Right::Read) {
        return Ok(PageResponse::html("welcome.html", context! {}));
    }
    let (name, step, steps) = match request.form.get("period") {
        Some("week") => ("week", 6, 28),
        Some("month") => ("month", 24, 30),
        _ => ("day", 1, 24),
    };
    // Steps begin at Moscow's midnight.
    let last = (now() / HOUR_MILLIS + MOSCOW.num_hours()) / step * step - MOSCOW.num_hours();
    let period = Period { start: last - step * (steps - 1), step, steps: steps as usize };
    let systems: Vec<_> = request.state.participant.systems_of(&request.caller).collect();
    let names: Vec<&str> =
        request.state.participant.mnemonics_of(&request.caller).iter().map(String::as_str).collect();
    let overview = request.service().overview(request.scope(), &names, period, request.lang)?;
    // The page shows personal data only if it lists an exchange, whose problem may quote a document.
    if overview.troubled.size + overview.overdue.size > 0 {
        request.audit("read")?;
    }
    let connectors = request.state.connectors.iter().filter(|each| names.contains(&&*each.system));
    let connectors = connectors
        .map(|each| context! { system => &each.system, name => each.name(), is_up => each.is_up() });
    let tallest = overview.traffic.iter().map(|counts| counts.iter().sum()).max().unwrap_or(0);
    let roaming_expires_at = request.state.roaming.as_ref().and_then(|roaming| roaming.expires_at());
    let start = period.start * HOUR_MILLIS;
    let page = context! {
        chart => context! { name, start, step => step * HOUR_MILLIS, top => scale(tallest) },
        overview => Serde(&overview),
        workers => Serde(request.service().workers()),
        is_disk_full => request.service().store.is_disk_full(),
        most => MAX_COUNTED,
        overdue_after => i64::from(request.service().config.console.overdue_minutes) * 60_000,
        systems => Serde(systems.iter().map(|system| system.view(request.lang)).collect::<Vec<_>>()),
        is_own_hub => request.state.sandbox.as_ref().is_some_and(|sandbox| sandbox.is_own_hub()),
        connectors => connectors.collect::<minijinja::Value>(),
        roaming_expires_at => roaming_expires_at.map(|at| at.timestamp_millis()),
        tls_expires_at => request.state.tls_expires_at.map(|at| at.timestamp_millis()),
    };
    Ok(PageResponse::html("overview.html", page))
}

pub fn addresses(_: &PageRequest) -> PageResult {
    Ok(PageResponse::html("addresses.html", context! { versions => Serde(Version::ALL.map(Version::name)) }))
}

/// The top of a chart whose four divisions are round numbers.
fn scale(tallest: i64) -> i64 {
    let rounds = (0..18).flat_map(|power| [1, 2, 3, 5].map(|digit| 4 * digit * 10_i64.pow(power)));
    rounds.into_iter().find(|&top| top >= tallest).unwrap_or(tallest)
}
