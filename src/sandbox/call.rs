//! A call to the sandbox: who makes it, whether it is well made, and what the script does to it. It blocks.

use std::time::Duration;

use super::roster::Member;
use super::script::Action;
use super::{Objection, Sandbox};
use smev_formats::schema::Finding;
use smev_formats::text::{Lang, Text, clip, text};
use smev_formats::xml::Verbatim;
use smev_protocol::crypto::{Problem, Step, xmldsig};
use smev_protocol::soap::Wire;
use smev_protocol::{Method, Package, Version, wsdl};

const MAX_VALIDATION_ERRORS: usize = 50;
/// An unsigned call may leave these out or empty, whatever the schema says.
const SIGNATURES: [&str; 2] = ["CallerInformationSystemSignature", "RoutingSignature"];

/// What the address that was called says.
pub struct Address {
    pub version: Version,
    /// Who an unsigned call is from.
    pub caller: Option<String>,
    /// Who a request is for, whatever its kind's route.
    pub recipient: Option<String>,
}

pub struct Reply {
    pub is_fault: bool,
    pub wire: Wire,
    /// What the script asks of the transport.
    pub delay: Duration,
    pub is_dropped: bool,
}

/// A call that has passed the checks that all operations share.
pub(super) struct Call<'a> {
    pub address: &'a Address,
    pub caller: &'a str,
    pub wire: &'a Wire,
    pub package: &'a Package,
    pub operation: &'a Verbatim,
}

impl Sandbox {
    pub fn call(&self, address: &Address, wire: Result<Wire, Text>, lang: Lang) -> Reply {
        let mut reply =
            Reply { is_fault: false, wire: Wire::default(), delay: Duration::ZERO, is_dropped: false };
        match wire.map_err(Objection::invalid).and_then(|wire| self.serve(address, &wire, &mut reply)) {
            Ok(wire) => Reply { wire, ..reply },
            Err(objection) => {
                tracing::info!("the sandbox refused a call: {}", objection.name);
                Reply { is_fault: true, wire: objection.fault(lang).wire(address.version), ..reply }
            }
        }
    }

    fn serve(&self, address: &Address, wire: &Wire, reply: &mut Reply) -> Result<Wire, Objection> {
        let package = Package::read(wire).map_err(Objection::invalid)?;
        let (operation, method) = operation(address.version, &package)?;
        if let Some(damage) = &package.damage {
            return Err(Objection::new("AttachmentContentMiscoordination", damage.clone()));
        }
        let caller = &self.identify(address, &package)?.mnemonic;
        let mut findings = wsdl::check(address.version, &package.root);
        if !is_signed(operation) {
            findings.retain(|finding| !SIGNATURES.iter().any(|container| finding.path.contains(container)));
        }
        if !findings.is_empty() {
            return Err(Objection::of_findings(
                text!("Конверт не соответствует схеме СМЭВ.", "The envelope breaks SMEV's schema."),
                &findings,
            ));
        }
        let is_local = self.roster.is_local(caller);
        let step = self.script.take(method, caller, is_local, |action| action != Action::Duplicate);
        match step.map(|step| (step.action, step)) {
            Some((Action::Fault, step)) => {
                let reason = text!("Ошибка по сценарию песочницы.", "A fault from the sandbox's script.");
                return Err(Objection::new(step.fault_name().unwrap_or("SMEVFailure"), reason));
            }
            Some((Action::Delay, step)) => {
                reply.delay = Duration::from_millis(step.ms.unwrap_or_default().into())
            }
            Some((Action::DropReply, _)) => reply.is_dropped = true,
            _ => {}
        }
        let call = Call { address, caller, wire, package: &package, operation };
        match method {
            Method::SendRequest | Method::SendResponse => self.accept(&call),
            Method::GetRequest | Method::GetResponse | Method::GetStatus => self.deliver(&call, method),
            Method::Ack => self.acknowledge(&call),
            Method::GetIncomingQueueStatistics => self.count(&call),
        }
    }

    fn identify(&self, address: &Address, package: &Package) -> Result<&Member, Objection> {
        let refuse =
            |word: &str, reason: Text| Objection::new("SignatureVerificationFault", reason).with([word]);
        if !package.operation().is_some_and(is_signed) {
            let named = address.caller.as_deref().map(|name| self.roster.find(name)).transpose();
            let named = named.map_err(|reason| Objection::new("SenderIsNotRegistered", reason))?;
            let list = self.service.config.sandbox.unsigned.join(", ");
            return named.filter(|member| member.may_be_unsigned).ok_or_else(|| {
                refuse("NoSignatureFound", text!(
                    "Отсутствует ЭП-ОВ. Без подписи вызывают с ?as=МНЕМОНИКА в адресе; это разрешено участникам из sandbox.unsigned: {list}.",
                    "ЭП-ОВ is missing. To call without it, add ?as=MNEMONIC to the address; sandbox.unsigned allows that to: {list}."
                ))
            });
        }
        let (_, certificate) =
            xmldsig::authenticate(&package.root).map_err(|Problem { step, cause, message }| {
                let word = match (step, cause) {
                    (_, "unsigned") => "NoSignatureFound",
                    (_, "wrong-target" | "moved" | "duplicate-id") => "IncorrectSignatureTarget",
                    (Step::Certificate, _) => "CertificateIsNotFound",
                    _ => "SignatureIsInvalid",
                };
                refuse(word, message)
            })?;
        if let Some((_, reason)) = certificate.unfitness(chrono::Utc::now()) {
            return Err(refuse("CertificateIsExpired", reason));
        }
        self.roster.members.iter().find(|member| member.certificate.der == certificate.der).ok_or_else(|| {
            let name = &certificate.identity.name;
            Objection::new(
                "SenderIsNotRegistered",
                text!(
                    "Сертификат «{name}» не зарегистрирован. Добавьте его в [[sandbox.participants]].",
                    "The certificate \"{name}\" is not registered. Add it to [[sandbox.participants]]."
                ),
            )
        })
    }
}

impl Objection {
    pub(super) fn of_findings(reason: Text, findings: &[Finding]) -> Self {
        let detail = |Finding { path, message, .. }: &Finding| text!("{path}: {}", "{path}: {}", message);
        let details: Vec<_> = findings.iter().take(MAX_VALIDATION_ERRORS).map(detail).collect();
        Self { name: "InvalidContent", reason: reason.then(details.first().cloned()), details }
    }
}

/// soapUI leaves the container in, with nothing but a comment inside.
fn is_signed(operation: &Verbatim) -> bool {
    let mut signatures = operation.all(SIGNATURES[0]).flat_map(|container| container.all("Signature"));
    signatures.any(|signature| signature.children().next().is_some())
}

/// SOAPAction is not looked at, since the live hub was seen to do without it.
fn operation(version: Version, package: &Package) -> Result<(&Verbatim, Method), Objection> {
    let is_soap11 = *package.root.name.namespace == *smev_protocol::soap::Version::V11.namespace();
    let operation = package.operation().filter(|_| is_soap11).ok_or_else(|| {
        Objection::invalid(text!(
            "Нужен конверт SOAP 1.1 с вызовом в Body.",
            "A SOAP 1.1 envelope with a call in its Body is needed."
        ))
    })?;
    let name = clip(&operation.name.local, 100);
    let found = Version::of_namespace(&operation.name.namespace);
    let method = version
        .methods()
        .iter()
        .find(|method| format!("{method}Request") == name)
        .filter(|_| found == Some(version));
    method.map(|&method| (operation, method)).ok_or_else(|| {
        let namespace = version.namespace("types");
        let advice = found.filter(|&found| found != version).map(Version::name);
        let reason = text!(
            "{name} — не вызов из пространства имён {namespace}.",
            "{name} is not a call of the namespace {namespace}."
        );
        Objection::invalid(reason.then(
            advice.map(|other| text!("Отправьте его на /smev/v{other}/ws.", "Send it to /smev/v{other}/ws.")),
        ))
    })
}
