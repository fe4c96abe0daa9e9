//! Every address outside `/api/v1`, with the right that it asks for.

use actix_web::{guard, web};

use super::guard::Face;
use super::{adapter, api, console, error, gateway, hub, metrics, probes, soap, soapui};
use crate::access::Right;
use crate::adapter::Method;
use smev_protocol::Version;

pub fn all(config: &mut web::ServiceConfig) {
    let direct = web::scope("/soap")
        .guard(guard::Post())
        .default_service(Face::Soap.guard(Right::Submit, web::to(soap::submit)));
    config.service(direct);
    config.service(
        web::scope("/soap").default_service(Face::Soap.guard(Right::Describe, web::to(soap::describe))),
    );
    config.service(web::scope("/api/v1").configure(api::routes));
    for version in Version::ALL {
        let route = web::to(move |state, request, payload| hub::route(version, state, request, payload));
        config.service(
            web::resource(format!("/smev/v{}/ws", version.name()))
                .route(Face::Sandbox.guard(Right::Sandbox, route)),
        );
    }
    for path in adapter::SOAP_PATHS {
        // A call's own right is known only once it is read.
        let [call, describe] = [web::post().to(adapter::soap), web::to(adapter::describe)];
        let resource = web::resource(path).route(Face::Adapter.guard(Right::Read, call));
        config.service(resource.route(Face::Adapter.guard(Right::Describe, describe)));
    }
    for method in Method::ALL {
        let route = web::post().to(move |state, caller, request, payload| {
            adapter::json(method, state, caller, request, payload)
        });
        config.service(
            web::resource(adapter::json_path(method))
                .route(Face::Adapter.guard(adapter::right(method), route)),
        );
    }
    let project = Face::Api.guard(Right::Describe, web::get().to(soapui::project));
    config.service(web::resource(format!("/{}", crate::soapui::FILE_NAME)).route(project));
    // Load balancers probe with HEAD and OPTIONS too.
    config
        .configure(console::routes)
        .service(
            web::resource("/metrics").route(Face::Probe.guard(Right::Monitor, web::get().to(metrics::page))),
        )
        .route(gateway::PATH, Face::Probe.guard(None, web::to(gateway::misdirected)))
        .route("/healthz", Face::Probe.guard(None, web::to(probes::alive)))
        .route("/readyz", Face::Probe.guard(None, web::to(probes::ready)))
        .default_service(Face::Api.guard(Right::Describe, web::to(error::no_route)));
}
