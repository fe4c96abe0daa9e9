//! Tokens, users and client certificates, and the sessions that they have opened.

use diesel::prelude::*;

use super::tables::{credentials, sessions};
use super::text_enum::text_enum;
use super::{Db, StoreResult, now};

text_enum! {
    CredentialType { Token = "token", User = "user", Certificate = "certificate" }
}

#[derive(Clone, Queryable, Insertable)]
#[diesel(table_name = credentials, treat_none_as_default_value = false)]
pub struct Credential {
    pub name: String,
    pub credential_type: CredentialType,
    pub hash: String,
    /// These three are JSON lists.
    pub roles: String,
    pub systems: String,
    pub kinds: String,
    pub created_at: i64,
    pub expires_at: Option<i64>,
}

pub fn add(db: &mut Db, credential: &Credential) -> StoreResult<()> {
    diesel::insert_into(credentials::table).values(credential).execute(&mut db.sql)?;
    Ok(())
}

/// Says whether there was one.
pub fn remove(db: &mut Db, name: &str) -> StoreResult<bool> {
    Ok(diesel::delete(credentials::table.find(name)).execute(&mut db.sql)? > 0)
}

pub fn all(db: &mut Db) -> StoreResult<Vec<Credential>> {
    Ok(credentials::table.order(credentials::name).load(&mut db.sql)?)
}

/// A user is found by name, and the others by their hash.
pub fn find(db: &mut Db, credential_type: CredentialType, key: &str) -> StoreResult<Option<Credential>> {
    let of_type = credentials::table.filter(credentials::credential_type.eq(credential_type));
    let found = match credential_type {
        CredentialType::User => of_type.filter(credentials::name.eq(key)).first(&mut db.sql),
        _ => of_type.filter(credentials::hash.eq(key)).first(&mut db.sql),
    };
    Ok(found.optional()?)
}

/// It also removes the sessions that have expired.
pub fn add_session(db: &mut Db, hash: &str, credential: &Credential, expires_at: i64) -> StoreResult<()> {
    diesel::delete(sessions::table.filter(sessions::expires_at.le(now()))).execute(&mut db.sql)?;
    let owner = (sessions::name.eq(&credential.name), sessions::credential_hash.eq(&credential.hash));
    diesel::insert_into(sessions::table)
        .values((sessions::hash.eq(hash), owner, sessions::expires_at.eq(expires_at)))
        .execute(&mut db.sql)?;
    Ok(())
}

pub fn remove_session(db: &mut Db, hash: &str) -> StoreResult<()> {
    diesel::delete(sessions::table.find(hash)).execute(&mut db.sql)?;
    Ok(())
}

pub fn remove_all_sessions(db: &mut Db) -> StoreResult<()> {
    diesel::delete(sessions::table).execute(&mut db.sql)?;
    Ok(())
}

pub fn of_session(db: &mut Db, hash: &str) -> StoreResult<Option<Credential>> {
    let open = sessions::table.find(hash).filter(sessions::expires_at.gt(now()));
    let owner =
        open.select((sessions::name, sessions::credential_hash)).first::<(String, String)>(&mut db.sql);
    let Some((name, hash)) = owner.optional()? else { return Ok(None) };
    Ok(credentials::table.find(name).filter(credentials::hash.eq(hash)).first(&mut db.sql).optional()?)
}
