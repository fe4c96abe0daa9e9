//! What is worked out from the journal afterwards, so that storing a message does not wait for it.

use diesel::prelude::*;
use diesel::upsert::excluded;

use super::connection::on_either;
use super::scope::confine;
use super::statements::Fetch;
use super::tables::{mentions, messages, progress, tallies};
use super::{Db, Message, Scope, StoreError};

const NAME: &str = "survey";
const UPGRADE: &str = "upgrade";

#[derive(Clone, Queryable, Insertable)]
#[diesel(table_name = tallies)]
pub struct Tally {
    /// Since 1970.
    pub hour: i64,
    pub system: String,
    pub kind: String,
    pub series: String,
    pub messages: i64,
}

/// Of the messages after one id and through another.
pub struct Survey {
    pub after: i64,
    pub through: i64,
    pub tallies: Vec<Tally>,
    /// A message, and each ИНН in it.
    pub mentions: Vec<(i64, Vec<String>)>,
}

impl Db {
    /// The last message that has been surveyed, and the next ones.
    pub fn unsurveyed(&mut self, limit: i64) -> Result<(i64, Vec<Message>), StoreError> {
        let done = progress::table.find(NAME).select(progress::through).row(self).optional()?.unwrap_or(0);
        Ok((done, self.messages_after(done, limit)?))
    }

    /// It does nothing if another has surveyed these messages meanwhile.
    pub fn add_survey(&mut self, survey: &Survey) -> Result<(), StoreError> {
        let start =
            diesel::insert_into(progress::table).values((progress::name.eq(NAME), progress::through.eq(0)));
        on_either!(self, |sql| start.on_conflict_do_nothing().execute(sql))?;
        let unmoved = progress::name.eq(NAME).and(progress::through.eq(survey.after));
        if self.update(progress::table, unmoved, progress::through.eq(survey.through))? == 0 {
            return Ok(());
        }
        for tally in &survey.tallies {
            self.add_tally(tally)?;
        }
        for (id, inns) in &survey.mentions {
            let kept = messages::table.find(id).select(messages::is_erased);
            if super::connection::first_held!(self, kept)? == Some(false) {
                for inn in inns {
                    super::statements::add!(
                        self,
                        mentions,
                        (mentions::inn.eq(inn), mentions::message_id.eq(id))
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Adds to a count, or takes from it.
    pub fn add_tally(&mut self, tally: &Tally) -> Result<(), StoreError> {
        let key = (tallies::hour, tallies::system, tallies::kind, tallies::series);
        let sum = tallies::messages.eq(tallies::messages + excluded(tallies::messages));
        let insert = diesel::insert_into(tallies::table).values(tally);
        on_either!(self, |sql| insert.on_conflict(key).do_update().set(sum).execute(sql))?;
        Ok(())
    }

    /// The last message that an unfinished upgrade has been through. Other nodes wait until this transaction ends.
    pub fn hold_upgrade(&mut self) -> Result<Option<i64>, StoreError> {
        Ok(super::connection::first_held!(self, progress::table.find(UPGRADE).select(progress::through))?)
    }

    /// `None` ends the upgrade.
    pub fn note_upgrade(&mut self, through: Option<i64>) -> Result<(), StoreError> {
        match through {
            Some(id) => self.update(progress::table, progress::name.eq(UPGRADE), progress::through.eq(id))?,
            None => diesel::delete(progress::table.find(UPGRADE)).execute(&mut self.sql)?,
        };
        Ok(())
    }

    pub fn tallies(&mut self, scope: &Scope, from_hour: i64) -> Result<Vec<Tally>, StoreError> {
        let mut select = tallies::table.filter(tallies::hour.ge(from_hour)).into_boxed();
        confine!(select, tallies, scope);
        Ok(select.load(&mut self.sql)?)
    }

    /// The newest messages that name it.
    pub fn mentioning(&mut self, inn: &str, limit: usize) -> Result<Vec<i64>, StoreError> {
        let found = mentions::table.filter(mentions::inn.eq(inn)).select(mentions::message_id);
        Ok(found.order(mentions::message_id.desc()).limit(limit as i64).rows(self)?)
    }
}
