//! Routing in 1.3: whom a request, or each record of its registry, is for.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::fields::{child, field, field_or_empty, record_id};
use super::{Envelope, Version};
use crate::crypto::xmldsig;
use smev_formats::xml::Verbatim;

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Routing {
    /// Recipients' mnemonics.
    pub dynamic: Vec<String>,
    /// Values that recipients have registered with the hub.
    pub identifiers: Vec<String>,
    pub records: Vec<RecordRoute>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RecordRoute {
    pub record_id: i32,
    /// Whether the record also goes wherever the whole message is routed.
    #[serde(default)]
    pub use_general: bool,
    #[serde(default)]
    pub dynamic: Vec<String>,
    #[serde(default)]
    pub identifiers: Vec<String>,
}

/// One value of a route.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Route {
    Dynamic(String),
    Identifier(String),
}

/// What became of a route, or of a record as a whole.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct RoutingStatus {
    pub record_id: Option<i32>,
    pub route: Option<Route>,
    /// Such as success or recipientNotFound.
    pub code: String,
}

impl Routing {
    /// Reads RoutingInformation.
    pub fn read(information: &Verbatim) -> Self {
        let values = |parent: &Verbatim, list: &str| -> Vec<String> {
            parent
                .all(list)
                .flat_map(Verbatim::children)
                .map(|value| value.text().trim().to_owned())
                .collect()
        };
        let record = |each: &Verbatim| RecordRoute {
            record_id: record_id(each).unwrap_or_default(),
            use_general: matches!(field(each, "UseGeneralRouting").as_deref(), Some("true" | "1")),
            dynamic: values(each, "DynamicRouting"),
            identifiers: values(each, "IdentifierRouting"),
        };
        Self {
            dynamic: values(information, "DynamicRouting"),
            identifiers: values(information, "IdentifierRouting"),
            records: information.all("RegistryRouting").flat_map(Verbatim::children).map(record).collect(),
        }
    }
}

impl RoutingStatus {
    /// Reads the children of RoutingStatus, or of a record's status.
    pub(super) fn read_all(parent: &Verbatim) -> Vec<Self> {
        let one = |each: &Verbatim| {
            let route = field(each, "DynamicValue")
                .map(Route::Dynamic)
                .or_else(|| field(each, "IdentifierValue").map(Route::Identifier));
            let code = field_or_empty(each, "RoutingStatusCode");
            let own = Self { record_id: record_id(each).or_else(|| record_id(parent)), route, code };
            [vec![own], Self::read_all(each)].concat()
        };
        parent.children().filter(|each| child(each, "RoutingStatusCode").is_some()).flat_map(one).collect()
    }
}

impl Envelope {
    pub(super) fn routing(&mut self, message_id: &str, routing: &Routing) {
        self.start_routing("r:Routing").start("r:RoutingInformation").field("r:MessageID", message_id);
        self.routes(&routing.dynamic, &routing.identifiers);
        self.list("r:RegistryRouting", &routing.records, |out, record| {
            out.start("r:RegistryRecordRouting").field("r:RecordId", &record.record_id.to_string());
            out.field("r:UseGeneralRouting", &record.use_general.to_string());
            out.routes(&record.dynamic, &record.identifiers).end()
        });
        // The schema demands a signature, so a blank one stands here until the call is signed.
        self.end().start("r:RoutingSignature").start("Signature").attribute("xmlns", xmldsig::NAMESPACE);
        self.end().end().end();
    }

    pub(super) fn routing_status(&mut self, statuses: &[RoutingStatus]) {
        if statuses.is_empty() || self.version != Version::V13 {
            return;
        }
        self.start_routing("r:RoutingStatus").route_statuses(statuses, None);
        for whole in statuses.iter().filter(|status| status.route.is_none()) {
            let number = whole.record_id.unwrap_or_default().to_string();
            self.start("r:RegistryRoutingStatus").field("r:RecordId", &number);
            self.field("r:RoutingStatusCode", &whole.code).route_statuses(statuses, whole.record_id).end();
        }
        self.end();
    }

    fn start_routing(&mut self, name: &str) -> &mut Self {
        self.start(name).attribute("xmlns:r", &Version::V13.namespace("types/routing"))
    }

    fn routes(&mut self, dynamic: &[String], identifiers: &[String]) -> &mut Self {
        self.list("r:DynamicRouting", dynamic, |out, value| out.field("r:DynamicValue", value));
        self.list("r:IdentifierRouting", identifiers, |out, value| out.field("r:IdentifierValue", value))
    }

    fn route_statuses(&mut self, statuses: &[RoutingStatus], record_id: Option<i32>) -> &mut Self {
        let mut routed: Vec<_> = statuses
            .iter()
            .filter(|status| status.record_id == record_id)
            .filter_map(|status| match status.route.as_ref()? {
                Route::Dynamic(value) => Some(("Dynamic", value, &status.code)),
                Route::Identifier(value) => Some(("Identifier", value, &status.code)),
            })
            .collect();
        routed.sort_by_key(|(prefix, ..)| *prefix);
        for (prefix, value, code) in routed {
            self.start(&format!("r:{prefix}RoutingStatus")).field(&format!("r:{prefix}Value"), value);
            self.field("r:RoutingStatusCode", code).end();
        }
        self
    }
}
