//! Working out the recipients of a request with 1.3 routing.

use std::collections::{BTreeMap, BTreeSet};

use super::participants::Participants;
use smev_protocol::{Route, Routing, RoutingStatus};

const SUCCESS: &str = "success";
const NOT_FOUND: &str = "recipientNotFound";

impl Participants {
    /// Each recipient with the registry records that it gets, and the status of every route.
    pub fn resolve(
        &self,
        routing: &Routing,
        record_ids: &[i32],
    ) -> (BTreeMap<String, Vec<i32>>, Vec<RoutingStatus>) {
        let mut statuses = Vec::new();
        let general = self.follow(&routing.dynamic, &routing.identifiers, None, &mut statuses);
        let is_plain = |id: &i32| routing.records.iter().all(|record| record.record_id != *id);
        let plain: Vec<i32> = record_ids.iter().copied().filter(is_plain).collect();
        let mut shares = BTreeMap::new();
        if record_ids.is_empty() || !plain.is_empty() {
            shares.extend(general.iter().map(|recipient| (recipient.clone(), plain.clone())));
        }
        for record in &routing.records {
            let record_id = record.record_id;
            let mut recipients =
                self.follow(&record.dynamic, &record.identifiers, Some(record_id), &mut statuses);
            if record.use_general {
                recipients.extend(general.iter().cloned());
            }
            let code = if !record_ids.contains(&record_id) {
                "invalidRegistryRecordId"
            } else if !recipients.is_empty() {
                for recipient in recipients {
                    shares.entry(recipient).or_default().push(record_id);
                }
                SUCCESS
            } else if record.use_general && routing.dynamic.is_empty() && routing.identifiers.is_empty() {
                "generalRoutingNotFound"
            } else {
                NOT_FOUND
            };
            statuses.push(RoutingStatus { record_id: Some(record_id), route: None, code: code.to_owned() });
        }
        (shares, statuses)
    }

    fn follow(
        &self,
        dynamic: &[String],
        identifiers: &[String],
        record_id: Option<i32>,
        statuses: &mut Vec<RoutingStatus>,
    ) -> BTreeSet<String> {
        let dynamic = dynamic.iter().cloned().map(Route::Dynamic);
        let routes = dynamic.chain(identifiers.iter().cloned().map(Route::Identifier));
        let mut recipients = BTreeSet::new();
        for route in routes {
            let found = self.members.iter().filter(|member| match &route {
                Route::Dynamic(mnemonic) => member.mnemonic == *mnemonic,
                Route::Identifier(value) => member.identifiers.contains(value),
            });
            let found: Vec<_> = found.map(|member| member.mnemonic.clone()).collect();
            let code = if found.is_empty() { NOT_FOUND } else { SUCCESS };
            statuses.push(RoutingStatus { record_id, route: Some(route), code: code.to_owned() });
            recipients.extend(found);
        }
        recipients
    }
}
