//! `/ws`: the official adapter's Send, Get and Find.

use super::model::{
    Case, Check, ID, Interface, NEW_ID, Request, SYSTEM, Step, envelope, field, from_response, literal,
};
use super::sample::KindSample;
use crate::adapter::{self, Method, TYPES};
use crate::config::{Config, is_set};
use smev_formats::text::text;
use smev_formats::xml::{Element, Writer};
use smev_protocol::soap::Version;

const PATH: &str = "/ws";
/// Keeps the suite's Get from taking the answers to a tester's own calls.
const NODE: &str = "soapui";

pub fn interface(sample: &KindSample<'_>) -> Interface {
    let hour_ago = "${=new java.text.SimpleDateFormat(\"yyyy-MM-dd'T'HH:mm:ssXXX\", Locale.ROOT)\
                    .format(new Date(System.currentTimeMillis() - 3600000))}";
    let recent = call(Method::Find, |out| {
        field(out.start("a:specificQuery").start("a:messagePeriodCriteria"), "a:from", hour_ago);
    });
    let description = text!(
        "Интерфейс адаптера. Send отправляет тестовое сообщение, Get забирает ответ, Find находит всё за последний час.",
        "The adapter's interface. Send sends a test message, Get takes its answer, and Find gives the last hour's messages."
    );
    let requests = vec![send(NEW_ID, NODE, &sample.request(NEW_ID)), get(sample, NODE), recent];
    Interface::of_service(&adapter::service(), PATH, description, requests)
}

pub fn service(sample: &KindSample<'_>, config: &Config) -> Case {
    let sending = send(ID, ID, &sample.request(ID));
    let message_id = "//*:MessageResult/*:MessageId";
    let refused = |name, request, code| {
        Step::refused(name, request, 500, [Check::value("//*:ValidationFault/*:code", code)])
    };
    let is_same = Check::value(message_id, &from_response("Send", message_id));
    let mut steps = vec![
        Step::id(),
        Step::answered("Send", sending.clone(), [Check::holds(message_id)]),
        Step::answered("A repeat is the same message", sending, [is_same]),
    ];
    if let Some(other) = &sample.other {
        let request = send(ID, ID, &sample.with_ids(other, ID, ID));
        steps.push(refused("Another request under the same id", request, "CONFLICT"));
    }
    if let Some(variant) = sample.breaking_schema() {
        let request = send(NEW_ID, ID, &sample.with_ids(&variant, ID, ID));
        steps.push(refused("Against the schema", request, "INVALID"));
    }
    let find = call(Method::Find, |out| {
        field(out.start("a:specificQuery").start("a:messageClientIdCriteria"), "a:clientId", ID);
        field(out, "a:clientIdCriteria", "GET_RESPONSE_BY_REQUEST_CLIENTID");
    });
    steps.extend(Step::polling("Find", find, "//*:QueryResult", &sample.is_accepted()));
    // A connector would take the answer before Get could.
    if !is_set(&config.folders.path) && config.webhook.url.is_empty() && config.amqp.url.is_empty() {
        steps.push(Step::answered("Get", get(sample, ID), [Check::holds("//*:QueryResult/*:Message")]));
        steps.push(Step::until_ours("Get", &format!("//*:replyToClientId = '{ID}'")));
    }
    let description = text!(
        "Приложение спрашивает налоговый орган песочницы через сервис и получает ответ.",
        "An application asks the sandbox's tax office through the service, and gets the answer."
    );
    Case { name: "adapter exchange".to_owned(), description, steps }
}

/// The message is marked as a test, since the service's hub may be a real one.
fn send(client_id: &str, node: &str, content: &Element) -> Request {
    call(Method::Send, |out| {
        field(out.start("a:RequestMessage").start("a:RequestMetadata"), "a:clientId", client_id);
        field(field(out, "a:nodeId", node), "a:testMessage", "true").end();
        out.start("a:RequestContent").start("a:content").start("a:MessagePrimaryContent").element(content);
    })
}

/// The query is as narrow as the interface allows, since what Get takes does not come again.
fn get(sample: &KindSample<'_>, node: &str) -> Request {
    call(Method::Get, |out| {
        field(field(out, "a:nodeId", node), "a:routerExtraQueue", &literal(sample.kind.id()));
        field(out.start("a:specificQuery"), "a:messageTypeCriteria", "RESPONSE");
    })
}

fn call(method: Method, inside: impl FnOnce(&mut Writer)) -> Request {
    let envelope = envelope(Version::V11, |out| {
        out.start(&format!("a:{}", method.input())).attribute("xmlns:a", TYPES);
        inside(field(out, "a:itSystem", SYSTEM));
        out
    });
    let operation = format!("{method:?}");
    Request { interface: "adapter".to_owned(), operation, path: PATH.to_owned(), envelope }
}
