//! The client_ids of messages that may have left, and that a restore has lost. Nothing more is sent under them.

use diesel::prelude::*;

use super::connection::on_either;
use super::id_key::id_key;
use super::tables::spent_client_ids as spent;
use super::text_enum::text_enum;
use super::{Db, StoreResult};

text_enum! {
    Network { Hub = "hub", Roaming = "roaming" }
}

#[derive(Queryable, Insertable)]
#[diesel(table_name = spent, treat_none_as_default_value = false)]
pub struct SpentId {
    network: Network,
    sender: String,
    client_key: String,
    message_id: String,
}

impl SpentId {
    pub fn new(network: Network, sender: &str, client_id: &str, message_id: &str) -> Self {
        let client_key = key(network, client_id);
        Self { network, sender: sender.to_owned(), client_key, message_id: message_id.to_owned() }
    }
}

pub fn add(db: &mut Db, id: &SpentId) -> StoreResult<()> {
    on_either!(db, |sql| diesel::insert_into(spent::table).values(id).on_conflict_do_nothing().execute(sql))?;
    Ok(())
}

pub fn all(db: &mut Db) -> StoreResult<Vec<SpentId>> {
    Ok(spent::table.load(&mut db.sql)?)
}

/// The id of the message that had this client_id.
pub fn find(db: &mut Db, network: Network, sender: &str, client_id: &str) -> StoreResult<Option<String>> {
    let row = spent::table.find((network, sender, key(network, client_id)));
    Ok(row.select(spent::message_id).first(&mut db.sql).optional()?)
}

/// As each network's own table compares them.
fn key(network: Network, client_id: &str) -> String {
    if network == Network::Hub { id_key(client_id) } else { client_id.to_owned() }
}
