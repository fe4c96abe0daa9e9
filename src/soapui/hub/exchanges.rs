//! Whole exchanges. Each run's NodeID is new, so its response queue holds nothing that earlier calls left.

use super::steps::{ack_response, queued, refused, response_id};
use super::{AGENCY, Caller};
use crate::soapui::model::{Case, Check, ID, SYSTEM, Step, from_response};
use smev_formats::text::text;

pub fn both_sides(tester: &Caller<'_>) -> Case {
    let sample = tester.sample;
    let agency = tester.with_query(&format!("?as={AGENCY}"));
    let header = &sample.kind.format.header;
    let request = sample.request(ID);
    let sending = tester.to(AGENCY).send_request(ID, ID, &request);
    let receiving = agency.get_request(Some([&header.namespace, &header.root]));
    let reply_to = from_response("GetRequest", "//*:ReplyTo");
    let mut steps = vec![
        Step::id(),
        queued("SendRequest", sending.clone()),
        refused("MessageIsAlreadySent", sending),
        Step::answered("GetRequest", receiving, [Check::holds("//*:Request/*:ReplyTo")]),
        // Others' requests get no Ack, and so return to the queue.
        Step::until_ours("GetRequest", &format!("//*:SenderProvidedRequestData/*:MessageID = '{ID}'")),
        Step::answered("Ack the request", agency.ack(ID), []),
        refused("IncorrectResponseContentType", agency.send_response(&reply_to, &request)),
    ];
    if let Some(response) = sample.response(ID) {
        steps.push(queued("SendResponse", agency.send_response(&reply_to, &response)));
    }
    let checks = [
        Check::value("//*:Response/*:OriginalMessageId", ID),
        Check::value(&sample.code(1), &sample.kind.codes.accepted),
    ];
    steps.extend([Step::answered("GetResponse", tester.get_response(ID), checks), ack_response(tester)]);
    steps.push(refused("TargetMessageIsNotFound", tester.ack(&response_id())));
    let description = text!(
        "TESTER спрашивает, AGENCY отвечает, и оба подтверждают получение.",
        "TESTER asks, AGENCY answers, and each acknowledges what it got."
    );
    Case { name: format!("{} exchange", tester.name()), description, steps }
}

pub fn with_service(tester: &Caller<'_>) -> Case {
    let sample = tester.sample;
    let mut steps =
        vec![Step::id(), queued("SendRequest", tester.to(SYSTEM).send_request(ID, ID, &sample.request(ID)))];
    let condition = format!("//*:Response/*:OriginalMessageId = '{ID}' and {}", sample.is_accepted());
    steps.extend(Step::polling("GetResponse", tester.get_response(ID), "//*:Response", &condition));
    steps.push(ack_response(tester));
    let description = text!(
        "TESTER спрашивает, а сервис сам забирает запрос из песочницы и отвечает.",
        "TESTER asks, and the service takes the request from the sandbox and answers by itself."
    );
    Case { name: format!("{} exchange with the service", tester.name()), description, steps }
}
