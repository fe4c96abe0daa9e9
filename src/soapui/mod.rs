//! A ready soapUI project: every interface with a request for each operation, and a test suite.
//! It depends on nothing but the settings and the address, so it is the same from day to day.

mod adapter;
mod hub;
mod kinds;
mod model;
mod sample;
mod write;

use std::sync::Arc;

use self::model::{NEW_MESSAGE_ID_SCRIPT, NEW_UUID_SCRIPT, NOW_SCRIPT, Project};
use self::sample::KindSample;
use crate::config::{Config, SandboxMode};
use crate::exchange::Kind;
use crate::sandbox::{BANK, NOTICES};
use smev_formats::text::text;

pub const FILE_NAME: &str = "soapui-project.xml";

/// `origin` is the service's scheme, host and port.
pub fn project(config: &Config, kinds: &[Arc<Kind>], has_sandbox: bool, origin: &str) -> String {
    let samples: Vec<_> = kinds.iter().map(|kind| KindSample::new(kind, config)).collect();
    let is_own_hub = has_sandbox && !config.has_real_hub();
    let system = match config.systems.first() {
        _ if config.sandbox.mode == SandboxMode::Only => None,
        Some(system) => Some(&*system.mnemonic),
        None => is_own_hub.then_some(BANK),
    };
    // Any credential may read the project, and not every one may know the systems.
    let shown_system = if config.access.enabled { None } else { system };
    let mut project = Project {
        description: text!(
            "Свойство address — адрес сервиса. Если включено разграничение доступа, заполните user, password и system.",
            "The property address says where the service is. With access control on, fill in user, password and system."
        ),
        properties: vec![
            // The origin comes from a request's headers, and soapUI would run what follows a `$`.
            ("address", origin.replace('$', "%24")),
            ("user", String::new()),
            ("password", String::new()),
            ("system", shown_system.unwrap_or_default().to_owned()),
            ("newId", format!("${{={NEW_UUID_SCRIPT}}}")),
            ("newMessageId", format!("${{={NEW_MESSAGE_ID_SCRIPT}}}")),
            ("now", format!("${{={NOW_SCRIPT}}}")),
        ],
        interfaces: Vec::new(),
        cases: Vec::new(),
    };
    for sample in &samples {
        kinds::add(&mut project, sample, config);
    }
    // A bundled kind is preferred, since its sample reads like a real document.
    let choose_sample = |is_preferred: &dyn Fn(&str) -> bool| {
        samples.iter().max_by_key(|sample| {
            (sample.is_exchangeable(), is_preferred(sample.kind.id()), sample.kind.behaviour.is_some())
        })
    };
    if has_sandbox && let Some(sample) = choose_sample(&|id| id == NOTICES) {
        hub::add(&mut project, sample, config, is_own_hub && system.is_some());
    }
    let goes_to_tax_office =
        |id: &str| id != NOTICES && !config.sandbox.routes.keys().any(|kind| kind.eq_ignore_ascii_case(id));
    if system.is_some()
        && let Some(sample) = choose_sample(&goes_to_tax_office)
    {
        project.interfaces.push(adapter::interface(sample));
        // The suite sends nothing to a real hub.
        if is_own_hub && sample.is_exchangeable() && goes_to_tax_office(sample.kind.id()) {
            project.cases.push(adapter::service(sample, config));
        }
    }
    write::project(&project)
}
