//! `/soap/{kind}`: its two bindings, and the cases for its answers and its faults.

use percent_encoding::utf8_percent_encode;

use super::model::{Action, Case, Check, ID, Interface, NEW_ID, Operation, Project, Request, Step, envelope};
use super::sample::KindSample;
use crate::config::Config;
use crate::exchange::Outcome;
use smev_formats::schema::codes::ALREADY_SUBMITTED;
use smev_formats::text::text;
use smev_formats::xml::Element;
use smev_protocol::soap::Version::{self, V11, V12};
use smev_protocol::soap::wsdl::{self, UNRESERVED};

const ERROR: &str = "//*:Finding[@severity = 'error'][1]";

pub fn add(project: &mut Project, sample: &KindSample<'_>, config: &Config) {
    project.interfaces.extend([V11, V12].map(|version| interface(sample, version)));
    // Beside a real hub, the suite's made-up requests would reach the application as real ones.
    if sample.is_valid && !config.has_real_hub() {
        project.cases.extend([answers(sample, config), faults(sample)]);
    }
}

fn interface(sample: &KindSample<'_>, version: Version) -> Interface {
    let format = &sample.kind.format;
    let request = submit(sample, version, &sample.request(NEW_ID));
    let warning = (!sample.is_valid).then(|| {
        text!(
            "(Образец по этой схеме составить не удалось: заполните запрос сами.)",
            "(No sample could be made from this schema: fill the request in yourself.)"
        )
    });
    Interface {
        name: request.interface.clone(),
        description: format.header.title.clone().then(warning),
        path: path(sample),
        binding: wsdl::binding(format, version),
        version,
        operations: vec![Operation {
            action: wsdl::action(format),
            names: Some(wsdl::MESSAGES),
            is_one_way: !sample.kind.answers(),
            request,
        }],
    }
}

fn answers(sample: &KindSample<'_>, config: &Config) -> Case {
    // To check the schema, soapUI fetches the WSDL, and it does so without credentials.
    let checks_schema = !config.access.enabled;
    let kind = sample.kind;
    let accepted = Outcome::Accepted.code(&kind.codes);
    let duplicate = Outcome::Duplicate.code(&kind.codes);
    let invalid = Outcome::Invalid.code(&kind.codes);
    let conflict = Outcome::Conflict.code(&kind.codes);
    let step = |name, version, content: Element, codes: &[&str]| {
        let request = submit(sample, version, &content);
        if !kind.answers() {
            return Step { name, action: Action::Send(request, vec![Check::Status(202)]) };
        }
        let codes = codes.iter().zip(1..).map(|(code, number)| Check::value(&sample.code(number), code));
        Step::answered(name, request, codes.chain(checks_schema.then_some(Check::Schema)))
    };
    let mut steps = vec![
        Step::id(),
        step("Accepted", V11, sample.request(ID), &[accepted]),
        step("A repeat gets the first answer", V11, sample.request(ID), &[accepted]),
        step("Accepted over SOAP 1.2", V12, sample.request(NEW_ID), &[accepted]),
    ];
    if let Some(other) = &sample.other
        && kind.answers()
        && sample.is_batch()
    {
        let same = sample.with_ids(&sample.usual, NEW_ID, ID);
        let changed = sample.with_ids(other, NEW_ID, ID);
        steps.push(step("The same document in a new request", V11, same, &[duplicate]));
        steps.push(step("Another document under the same id", V11, changed, &[conflict]));
        if let Some(batch) = sample.breaking_rule().and_then(|broken| sample.followed_by(&broken)) {
            let batch = sample.with_ids(&batch, NEW_ID, NEW_ID);
            steps.push(step("One of two breaks a condition", V11, batch, &[accepted, invalid]));
        }
    }
    if let Some(other) = &sample.other {
        let request = submit(sample, V11, &sample.with_ids(other, ID, NEW_ID));
        let checks = [Check::value("//faultcode", "soap:Client"), error("code", ALREADY_SUBMITTED)];
        steps.push(Step::refused("Another request under the same id", request, 500, checks));
    }
    let description = text!(
        "Приём запроса, его повтор и повторно использованные идентификаторы.",
        "A request's acceptance, its repeat, and ids that are used again."
    );
    Case { name: format!("{} answers", kind.id()), description, steps }
}

fn faults(sample: &KindSample<'_>) -> Case {
    let step = |name, request, code| Step::refused(name, request, 500, [Check::value("//faultcode", code)]);
    let faulty = |name, request, layer| {
        Step::refused(name, request, 500, [Check::value("//faultcode", "soap:Client"), error("layer", layer)])
    };
    let sent =
        |version, variant: &Element| submit(sample, version, &sample.with_ids(variant, NEW_ID, NEW_ID));
    let edited = |old: &str, new: &str| {
        let request = sent(V11, &sample.usual);
        Request { envelope: request.envelope.replacen(old, new, 1), ..request }
    };
    let header = "<soap:Header>\n    <h:Session xmlns:h=\"urn:example:session\" soap:mustUnderstand=\"1\"/>\n  \
                  </soap:Header>\n  <soap:Body>";
    let mut steps = vec![
        faulty("Not well-formed", edited("</soap:Body>", ""), "xml"),
        step("An unknown envelope", edited(V11.namespace(), "urn:example:soap"), "soap:VersionMismatch"),
        step("A header that must be understood", edited("<soap:Body>", header), "soap:MustUnderstand"),
    ];
    if let Some(variant) = sample.breaking_schema() {
        steps.push(faulty("Against the schema", sent(V11, &variant), "schema"));
        let checks = [Check::value("//*:Code/*:Value", "soap:Sender"), error("layer", "schema")];
        steps.push(Step::refused("Against the schema over SOAP 1.2", sent(V12, &variant), 400, checks));
    }
    if let Some(variant) = sample.breaking_rule() {
        steps.push(faulty("Against a condition", sent(V11, &variant), "rule"));
    }
    let description = text!("Запросы, которые отклоняются целиком.", "Requests that are refused as a whole.");
    Case { name: format!("{} faults", sample.kind.id()), description, steps }
}

fn submit(sample: &KindSample<'_>, version: Version, content: &Element) -> Request {
    let id = sample.kind.id();
    Request {
        interface: format!("{id} SOAP {}", if version == V11 { "1.1" } else { "1.2" }),
        operation: wsdl::OPERATION.to_owned(),
        path: path(sample) + sample.query,
        envelope: envelope(version, |out| out.element(content)),
    }
}

fn path(sample: &KindSample<'_>) -> String {
    format!("/soap/{}", utf8_percent_encode(sample.kind.id(), UNRESERVED))
}

fn error(attribute: &str, value: &str) -> Check {
    Check::value(&format!("{ERROR}/@{attribute}"), value)
}
