//! Every address outside `/api/v1`, with the right that it asks for.

use actix_web::http::header::ACCEPT;
use actix_web::{HttpRequest, HttpResponse, guard, web};

use super::error::HttpError;
use super::guard::RouteGroup;
use super::request::{header, lang};
use super::{adapter, api, console, gateway, hub, metrics, probes, soap, soapui};
use crate::access::{Caller, Right};
use crate::adapter::Method;
use smev_formats::text::text;
use smev_protocol::Version;

pub fn all(config: &mut web::ServiceConfig) {
    let submit = RouteGroup::Soap.guard(Right::Submit, web::to(soap::submit));
    let describe = RouteGroup::Soap.guard(Right::Describe, web::to(soap::describe));
    config.service(web::scope("/soap").guard(guard::Post()).default_service(submit));
    config.service(web::scope("/soap").default_service(describe));
    config.service(web::scope("/api/v1").configure(api::routes));
    for version in Version::ALL {
        let route = web::to(move |state, payload| hub::route(version, state, payload));
        let route = RouteGroup::Sandbox.guard(Right::Sandbox, route);
        config.service(web::resource(format!("/smev/v{}/ws", version.name())).route(route));
    }
    for path in adapter::SOAP_PATHS {
        // A call's own right is known only once it is read.
        let call = RouteGroup::Adapter.guard(Right::Read, web::post().to(adapter::soap));
        let describe = RouteGroup::Adapter.guard(Right::Describe, web::to(adapter::describe));
        config.service(web::resource(path).route(call).route(describe));
    }
    for method in Method::ALL {
        let route =
            web::post().to(move |state, caller, payload| adapter::json(method, state, caller, payload));
        let route = RouteGroup::Adapter.guard(adapter::right(method), route);
        config.service(web::resource(adapter::json_path(method)).route(route));
    }
    let project = RouteGroup::Api.guard(Right::Describe, web::get().to(soapui::project));
    config.service(web::resource(format!("/{}", crate::soapui::FILE_NAME)).route(project));
    console::routes(config, |right, route| RouteGroup::Console.guard(right, route));
    let metrics = RouteGroup::Probe.guard(Right::Monitor, web::get().to(metrics::page));
    // Load balancers probe with HEAD and OPTIONS too.
    config
        .service(web::resource("/metrics").route(metrics))
        .route(gateway::PATH, RouteGroup::Probe.guard(None, web::to(gateway::misdirected)))
        .route("/healthz", RouteGroup::Probe.guard(None, web::to(probes::alive)))
        .route("/readyz", RouteGroup::Probe.guard(None, web::to(probes::ready)))
        .default_service(RouteGroup::Api.guard(Right::Describe, web::to(no_route)));
}

async fn no_route(caller: Caller, request: HttpRequest) -> HttpResponse {
    let message = text!(
        "Такого адреса нет. Список адресов — на странице /addresses.",
        "There is no such address. The page at /addresses lists them."
    );
    let error = HttpError::new(404, message);
    if header(&request, ACCEPT).contains("text/html") {
        console::error_page(&request, Some(caller), error)
    } else {
        error.to_json(lang(&request))
    }
}
