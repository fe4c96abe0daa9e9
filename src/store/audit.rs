//! The audit trail: who read or changed what.

use diesel::prelude::*;

use super::page::{filter_if_given, page};
use super::tables::audit;
use super::{Db, Page, StoreResult, Window};

/// One call deletes at most this many, so that a lowered limit is reached in small steps.
const MAX_DELETED: i64 = 100;

#[derive(Clone, Queryable, Insertable)]
#[diesel(table_name = audit, treat_none_as_default_value = false)]
pub struct AuditEntry {
    #[diesel(skip_insertion)]
    pub id: i64,
    pub at: i64,
    pub who: String,
    pub peer: String,
    pub action: String,
    pub subject: String,
    pub correlation: String,
}

pub struct AuditQuery {
    pub who: Option<String>,
    pub action: Option<String>,
    /// A path, which also finds those below it.
    pub subject: Option<String>,
    pub correlation: Option<String>,
    pub from: Option<i64>,
    pub to: Option<i64>,
}

pub fn add(db: &mut Db, entry: &AuditEntry) -> StoreResult<()> {
    db.step(|db| Ok(diesel::insert_into(audit::table).values(entry).execute(&mut db.sql)?))?;
    Ok(())
}

/// Deletes the entries of one caller that are older than its newest `count`.
pub fn keep_newest(db: &mut Db, who: &str, count: i64) -> StoreResult<()> {
    let newest_first = audit::table.filter(audit::who.eq(who)).select(audit::id).order(audit::id.desc());
    let ids: Vec<i64> = newest_first.offset(count).limit(MAX_DELETED).load(&mut db.sql)?;
    super::retention::erase_audit(db, &ids).map(drop)
}

pub fn page(db: &mut Db, query: &AuditQuery, window: Window) -> StoreResult<Page<AuditEntry>> {
    let matching = || {
        let period = audit::at.between(query.from.unwrap_or(0), query.to.unwrap_or(i64::MAX));
        let mut select = audit::table.filter(period).into_boxed();
        filter_if_given!(select, audit::who, &query.who);
        filter_if_given!(select, audit::action, &query.action);
        filter_if_given!(select, audit::correlation, &query.correlation);
        if let Some(subject) = &query.subject {
            let start = subject.replace('!', "!!").replace('%', "!%").replace('_', "!_");
            let [below, asked] =
                ['/', '?'].map(|next| audit::subject.like(format!("{start}{next}%")).escape('!'));
            select = select.filter(audit::subject.eq(subject).or(below).or(asked));
        }
        select
    };
    page!(db, audit, AuditEntry, matching, window)
}
