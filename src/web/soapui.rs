//! `/soapui-project.xml`

use actix_web::{HttpRequest, HttpResponse};

use super::error::HttpError;
use super::{State, request};
use crate::soapui;

pub async fn project(state: State, request: HttpRequest) -> Result<HttpResponse, HttpError> {
    let origin = request::origin(&request);
    let has_sandbox = state.sandbox.is_some();
    let made = state
        .service
        .offload(move |service| soapui::project(&service.config, &service.kinds, has_sandbox, &origin));
    let text = made.await?;
    Ok(HttpResponse::Ok().content_type("application/xml; charset=utf-8").body(text))
}
