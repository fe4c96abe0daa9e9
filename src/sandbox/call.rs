//! A call to the sandbox: who makes it, whether it is well made, and what the script does to it.

use std::time::Duration;

use super::faults::HubFault;
use super::participants::Member;
use super::script::Action;
use super::{Address, Call, Reply, Sandbox};
use smev_formats::text::{Explain, Lang, Text, clip, text};
use smev_formats::xml::Verbatim;
use smev_protocol::crypto::{Cause, Problem, Step, xmldsig};
use smev_protocol::soap::HttpBody;
use smev_protocol::{Method, Package, Version, wsdl};

/// An unsigned call may leave these out or empty, whatever the schema says.
const SIGNATURES: [&str; 2] = ["CallerInformationSystemSignature", "RoutingSignature"];

impl Sandbox {
    /// `wire` is an error if the body could not be read. This call blocks.
    pub fn call(&self, address: &Address, wire: Result<HttpBody, impl Explain>, lang: Lang) -> Reply {
        let mut reply = Reply::default();
        match wire.map_err(HubFault::invalid).and_then(|wire| self.serve(address, &wire, &mut reply)) {
            Ok(wire) => Reply { wire, ..reply },
            Err(fault) => {
                tracing::info!("the sandbox refused a call: {}", fault.name);
                Reply { is_fault: true, wire: fault.to_fault(lang).to_reply(address.version), ..reply }
            }
        }
    }

    fn serve(&self, address: &Address, wire: &HttpBody, reply: &mut Reply) -> Result<HttpBody, HubFault> {
        let package = Package::read(wire).map_err(HubFault::invalid)?;
        let (operation, method) = operation(address.version, &package)?;
        if let Some(damage) = &package.damage {
            return Err(HubFault::new("AttachmentContentMiscoordination", damage.clone()));
        }
        let caller = &self.identify(address, &package)?.mnemonic;
        let mut findings = wsdl::check(address.version, &package.root);
        if !is_signed(operation) {
            findings.retain(|finding| !SIGNATURES.iter().any(|container| finding.path.contains(container)));
        }
        if !findings.is_empty() {
            let reason = text!("Конверт не соответствует схеме СМЭВ.", "The envelope breaks SMEV's schema.");
            return Err(HubFault::of_findings(reason, &findings));
        }
        let is_local = self.participants.is_local(caller);
        if let Some(step) = self.script.take(method, caller, is_local, |action| action != Action::Duplicate) {
            if step.action == Action::Fault {
                let reason = text!("Ошибка по сценарию песочницы.", "A fault from the sandbox's script.");
                return Err(HubFault::new(step.fault_name().unwrap_or("SMEVFailure"), reason));
            }
            // Only a delay has `ms`.
            reply.delay = Duration::from_millis(step.ms.unwrap_or(0).into());
            reply.is_dropped = step.action == Action::DropReply;
        }
        let call = Call { address, caller, wire, package: &package, operation };
        match method {
            Method::SendRequest | Method::SendResponse => self.accept(&call),
            Method::GetRequest | Method::GetResponse | Method::GetStatus => self.deliver(&call, method),
            Method::Ack => self.acknowledge(&call),
            Method::GetIncomingQueueStatistics => self.queue_statistics(&call),
        }
    }

    fn identify(&self, address: &Address, package: &Package) -> Result<&Member, HubFault> {
        let refuse =
            |word: &str, reason: Text| HubFault::new("SignatureVerificationFault", reason).with([word]);
        if !package.operation().is_some_and(is_signed) {
            let named = address.caller.as_deref().map(|name| self.participants.find(name)).transpose();
            let named = named.map_err(|unknown| HubFault::new("SenderIsNotRegistered", unknown.into()))?;
            let list = self.service.config.sandbox.unsigned.join(", ");
            let reason = text!(
                "Отсутствует ЭП-ОВ. Без подписи вызывают с ?as=МНЕМОНИКА в адресе; это разрешено участникам из sandbox.unsigned: {list}.",
                "ЭП-ОВ is missing. To call without it, add ?as=MNEMONIC to the address; sandbox.unsigned allows that to: {list}."
            );
            return named
                .filter(|member| member.may_be_unsigned)
                .ok_or_else(|| refuse("NoSignatureFound", reason));
        }
        let (_, certificate) =
            xmldsig::authenticate(&package.root).map_err(|Problem { step, cause, message }| {
                let word = match (step, cause) {
                    (_, Cause::Unsigned) => "NoSignatureFound",
                    (_, Cause::WrongTarget | Cause::Moved | Cause::DuplicateId) => "IncorrectSignatureTarget",
                    (Step::Certificate, _) => "CertificateIsNotFound",
                    _ => "SignatureIsInvalid",
                };
                refuse(word, message)
            })?;
        if let Err(Problem { message: reason, .. }) = certificate.check_can_sign(chrono::Utc::now()) {
            return Err(refuse("CertificateIsExpired", reason));
        }
        let member =
            self.participants.members.iter().find(|member| member.certificate.der == certificate.der);
        member.ok_or_else(|| {
            let name = &certificate.identity.name;
            let reason = text!(
                "Сертификат «{name}» не зарегистрирован. Добавьте его в [[sandbox.participants]].",
                "The certificate \"{name}\" is not registered. Add it to [[sandbox.participants]]."
            );
            HubFault::new("SenderIsNotRegistered", reason)
        })
    }
}

/// soapUI leaves the container in, with nothing but a comment inside.
fn is_signed(operation: &Verbatim) -> bool {
    let mut signatures = operation.all(SIGNATURES[0]).flat_map(|container| container.all("Signature"));
    signatures.any(|signature| signature.children().next().is_some())
}

/// SOAPAction is not looked at, since the live hub was seen to do without it.
fn operation(version: Version, package: &Package) -> Result<(&Verbatim, Method), HubFault> {
    let is_soap11 = *package.root.name.namespace == *smev_protocol::soap::Version::V11.namespace();
    let operation = match package.operation() {
        Some(operation) if is_soap11 => operation,
        _ => {
            return Err(HubFault::invalid(text!(
                "Нужен конверт SOAP 1.1 с вызовом в Body.",
                "A SOAP 1.1 envelope with a call in its Body is needed."
            )));
        }
    };
    let name = clip(&operation.name.local, 100);
    let found = Version::of_namespace(&operation.name.namespace);
    let method = version.methods().iter().find(|method| format!("{method}Request") == name);
    if let Some(&method) = method
        && found == Some(version)
    {
        return Ok((operation, method));
    }
    let namespace = version.namespace("types");
    let reason = text!(
        "{name} — не вызов из пространства имён {namespace}.",
        "{name} is not a call of the namespace {namespace}."
    );
    let other = found.filter(|&found| found != version).map(Version::name);
    let advice =
        other.map(|other| text!("Отправьте его на /smev/v{other}/ws.", "Send it to /smev/v{other}/ws."));
    Err(HubFault::invalid(reason.then(advice)))
}
