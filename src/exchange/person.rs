//! A search of passport facts by name and birth date means a person. But a report of loss has no birth date, and an
//! earlier passport may bear another name, so those facts are found by the numbers that they share with the rest.

use std::collections::{BTreeMap, BTreeSet};

use super::kinds::PASSPORT;
use crate::store::{self, Db, KeyRange, Record, RecordQuery, StoreResult};

/// The most facts that are followed up for one search.
const MAX_FACTS: usize = 200;
const NAME: &str = "passport.name=";
const BORN: &str = "passport.born=";
const LOSS: &str = "passport.flag=loss";
/// The keys that two facts of one person may share.
const LINKS: [&str; 2] = ["passport.document=", "passport.ern="];

/// The same search, with the person's other facts added.
pub fn widen(db: &mut Db, query: RecordQuery) -> StoreResult<RecordQuery> {
    let condition = |field: &str| query.keys.iter().find(|range| range.first.starts_with(field)).cloned();
    let (Some(name), Some(born)) = (condition(NAME), condition(BORN)) else { return Ok(query) };
    let mut find = |keys: Vec<KeyRange>| -> StoreResult<Vec<Record>> {
        let search = RecordQuery::new(PASSPORT.kind, &query.scope, keys);
        Ok(store::browse::page(db, &search, None, MAX_FACTS)?
            .records
            .into_iter()
            .map(|(record, _)| record)
            .collect())
    };
    let could_be_theirs =
        |fact: &Record| keys(fact, BORN).next().is_none() || keys(fact, BORN).any(|key| born.holds(key));

    let mut pending = find(vec![name.clone(), born.clone()])?;
    let matched: BTreeSet<i64> = pending.iter().map(|fact| fact.id).collect();
    // A loss under the person's name is theirs, unless the lost document is known to be a namesake's.
    for loss in find(vec![name, KeyRange::exactly(LOSS)])? {
        let mut is_namesakes = false;
        for link in links(&loss) {
            is_namesakes |= !find(vec![KeyRange::exactly(link)])?.iter().all(could_be_theirs);
        }
        if !is_namesakes {
            pending.push(loss);
        }
    }
    let mut facts = BTreeMap::new();
    let mut followed = BTreeSet::new();
    while let Some(fact) = pending.pop() {
        for link in links(&fact) {
            if followed.len() < 2 * MAX_FACTS && followed.insert(link.to_owned()) {
                pending.extend(find(vec![KeyRange::exactly(link)])?.into_iter().filter(could_be_theirs));
            }
        }
        facts.insert(fact.id, fact);
    }

    let is_about_person = |range: &&KeyRange| range.first.starts_with(NAME) || range.first.starts_with(BORN);
    let meets_the_rest = |fact: &Record| {
        let mut others = query.keys.iter().filter(|range| !is_about_person(range));
        others.all(|range| fact.keys.lines().any(|key| range.holds(key)))
    };
    let added = facts.values().filter(|fact| !matched.contains(&fact.id) && meets_the_rest(fact));
    let besides = added.map(|fact| fact.id).take(5 * MAX_FACTS).collect();
    Ok(RecordQuery { besides, ..query })
}

fn keys<'r>(fact: &'r Record, field: &'r str) -> impl Iterator<Item = &'r str> {
    fact.keys.lines().filter(move |key| key.starts_with(field))
}

fn links(fact: &Record) -> impl Iterator<Item = &str> {
    LINKS.into_iter().flat_map(|field| keys(fact, field))
}
