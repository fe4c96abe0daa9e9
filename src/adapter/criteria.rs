//! What Get and Find ask for. yaserde reads these from the markup that the schema has already passed, whether the call
//! came as XML or as JSON.

use yaserde::YaDeserialize;

#[derive(YaDeserialize)]
#[yaserde(prefix = "a", namespaces = { "a" = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types" })]
pub struct MessageQuery {
    #[yaserde(prefix = "a", rename = "itSystem")]
    pub system: String,
    #[yaserde(prefix = "a", rename = "nodeId")]
    pub node_id: Option<String>,
    #[yaserde(prefix = "a", rename = "routerExtraQueue")]
    pub kind: Option<String>,
    #[yaserde(prefix = "a", rename = "specificQuery")]
    pub criteria: Option<QueryTypeCriteria>,
}

#[derive(YaDeserialize)]
#[yaserde(prefix = "a", namespaces = { "a" = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types" })]
pub struct QueryTypeCriteria {
    #[yaserde(prefix = "a", rename = "messageTypeCriteria")]
    pub message_type: TypeCriteria,
}

#[derive(Debug, Default, PartialEq, YaDeserialize)]
#[yaserde(prefix = "a", namespaces = { "a" = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types" })]
pub enum TypeCriteria {
    #[default]
    #[yaserde(rename = "REQUEST")]
    Request,
    #[yaserde(rename = "RESPONSE")]
    Response,
}

#[derive(YaDeserialize)]
#[yaserde(prefix = "a", namespaces = { "a" = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types" })]
pub struct FindMessageQuery {
    #[yaserde(prefix = "a", rename = "itSystem")]
    pub system: String,
    #[yaserde(prefix = "a", rename = "specificQuery")]
    pub criteria: FindTypeCriteria,
}

/// The schema allows exactly one of the two.
#[derive(YaDeserialize)]
#[yaserde(prefix = "a", namespaces = { "a" = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types" })]
pub struct FindTypeCriteria {
    #[yaserde(prefix = "a", rename = "messagePeriodCriteria")]
    pub period: Option<MessageIntervalCriteria>,
    #[yaserde(prefix = "a", rename = "messageClientIdCriteria")]
    pub client_id: Option<MessageClientIdCriteria>,
}

#[derive(YaDeserialize)]
#[yaserde(prefix = "a", namespaces = { "a" = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types" })]
pub struct MessageIntervalCriteria {
    #[yaserde(prefix = "a", rename = "from")]
    pub from: String,
    #[yaserde(prefix = "a", rename = "to")]
    pub to: Option<String>,
}

#[derive(YaDeserialize)]
#[yaserde(prefix = "a", namespaces = { "a" = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types" })]
pub struct MessageClientIdCriteria {
    #[yaserde(prefix = "a", rename = "clientId")]
    pub id: String,
    #[yaserde(prefix = "a", rename = "clientIdCriteria")]
    pub wanted: ClientIdCriteria,
}

#[derive(Debug, Default, PartialEq, YaDeserialize)]
#[yaserde(prefix = "a", namespaces = { "a" = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types" })]
pub enum ClientIdCriteria {
    #[default]
    #[yaserde(rename = "GET_REQUEST_BY_REQUEST_CLIENTID")]
    Request,
    #[yaserde(rename = "GET_RESPONSE_BY_REQUEST_CLIENTID")]
    ResponsesToRequest,
    #[yaserde(rename = "GET_RESPONSE_BY_RESPONSE_CLIENTID")]
    Response,
}
