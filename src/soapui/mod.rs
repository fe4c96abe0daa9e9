//! A ready soapUI project: every interface with a request for each operation, and a test suite.
//! It depends on nothing but the settings and the address, so it is the same from day to day.

mod adapter;
mod hub;
mod kinds;
mod model;
mod specimen;
mod write;

use std::sync::Arc;

use self::model::{NEW_MESSAGE_ID_SCRIPT, NEW_UUID_SCRIPT, NOW_SCRIPT, Project};
use self::specimen::Specimen;
use crate::config::{Config, SandboxMode};
use crate::exchange::Kind;
use crate::sandbox::{BANK, NOTICES};
use smev_formats::text::text;
use smev_protocol::Version;

pub const FILE_NAME: &str = "soapui-project.xml";

/// `origin` is the service's scheme, host and port.
pub fn project(config: &Config, kinds: &[Arc<Kind>], has_sandbox: bool, origin: &str) -> String {
    let specimens: Vec<_> = kinds.iter().map(|kind| Specimen::new(kind, config)).collect();
    let is_own_hub = has_sandbox && config.hub.url.is_empty();
    let system = match config.systems.first() {
        _ if config.sandbox.mode == SandboxMode::Only => None,
        Some(system) => Some(&*system.mnemonic),
        None => is_own_hub.then_some(BANK),
    };
    let mut project = Project {
        description: text!(
            "Свойство address — адрес сервиса. Если включено разграничение доступа, заполните user, password и system.",
            "The property address says where the service is. With access control on, fill in user, password and system."
        ),
        properties: vec![
            // It comes from a request's headers, and soapUI would run what follows a `$`.
            ("address", origin.replace('$', "%24")),
            ("user", String::new()),
            ("password", String::new()),
            // Any credential may read the project, and not every one may know the systems.
            ("system", system.filter(|_| !config.access.enabled).unwrap_or_default().to_owned()),
            ("newId", format!("${{={NEW_UUID_SCRIPT}}}")),
            ("newMessageId", format!("${{={NEW_MESSAGE_ID_SCRIPT}}}")),
            ("now", format!("${{={NOW_SCRIPT}}}")),
        ],
        interfaces: Vec::new(),
        cases: Vec::new(),
    };
    for specimen in &specimens {
        kinds::add(&mut project, specimen, config);
    }
    // A bundled kind if there is one, since its sample reads like a real document.
    let carried = |is_preferred: &dyn Fn(&str) -> bool| {
        specimens.iter().max_by_key(|specimen| {
            (specimen.is_exchangeable(), is_preferred(specimen.kind.id()), specimen.kind.behaviour.is_some())
        })
    };
    if let Some(specimen) = carried(&|id| id == NOTICES).filter(|_| has_sandbox) {
        let manual = config.systems.first().and_then(|system| system.manual_kinds.as_ref());
        let is_manual = |id: &String| id == "*" || id.eq_ignore_ascii_case(specimen.kind.id());
        let is_answered = is_own_hub
            && system.is_some()
            && !manual.unwrap_or(&config.hub.manual_kinds).iter().any(is_manual);
        for version in Version::ALL {
            hub::add(&mut project, version, specimen, &config.sandbox.unsigned, is_answered);
        }
    }
    let goes_to_tax_office =
        |id: &str| id != NOTICES && !config.sandbox.routes.keys().any(|kind| kind.eq_ignore_ascii_case(id));
    if let Some(specimen) = carried(&goes_to_tax_office).filter(|_| system.is_some()) {
        project.interfaces.push(adapter::interface(specimen));
        // The suite sends nothing to a real hub.
        if is_own_hub && specimen.is_exchangeable() && goes_to_tax_office(specimen.kind.id()) {
            let has_connector = !config.folders.path.as_os_str().is_empty()
                || !config.webhook.url.is_empty()
                || !config.amqp.url.is_empty();
            project.cases.push(adapter::service(specimen, !has_connector));
        }
    }
    write::project(&project)
}
