//! Running the statements that every message needs, cheaply. Through diesel's connection to either database a
//! statement's text is built three times for each run, and diesel prepares an UPDATE or an upsert anew each time.

use std::marker::PhantomData;

use diesel::backend::Backend;
use diesel::dsl::Limit;
use diesel::pg::Pg;
use diesel::prelude::*;
use diesel::query_builder::{AstPass, QueryFragment, QueryId};
use diesel::query_dsl::methods::{LimitDsl, LoadQuery};
use diesel::sqlite::Sqlite;

use super::connection::on_either;
use super::{Db, StoreError};

/// Runs a statement that has the same text every time, and gives how many rows it changed.
macro_rules! fixed {
    ($db:expr, $statement:expr) => {{
        struct Place;
        let fixed = $crate::store::statements::Fixed($statement, std::marker::PhantomData::<Place>);
        $crate::store::connection::on_either!($db, |sql| sql.execute_returning_count(&fixed))
    }};
}

/// As [`Db::update`], for changes that set the same columns every time.
macro_rules! revise {
    ($db:expr, $table:ident, $filter:expr, $changes:expr) => {
        $crate::store::statements::fixed!(
            $db,
            $crate::store::statements::Update::of($table::table, $filter, $changes)
        )
    };
}

/// Inserts a row. It must set the same columns every time, which no `Option` that stands for DEFAULT does.
macro_rules! add {
    ($db:expr, $table:ident, $row:expr) => {
        $crate::store::statements::fixed!($db, diesel::insert_into($table::table).values($row)).map(drop)
    };
}

/// As [`add`], unless the row's key is taken. Says whether it was free.
macro_rules! offer {
    ($db:expr, $table:ident, $row:expr) => {{
        let insert = diesel::insert_into($table::table).values($row).on_conflict_do_nothing();
        $crate::store::statements::fixed!($db, insert).map(|count| count == 1)
    }};
}

/// As [`add`], and gives the row's id.
macro_rules! insert {
    ($db:expr, $table:ident, $row:expr) => {
        match &mut $db.sql {
            $crate::store::connection::Sql::Postgres(sql) => {
                diesel::insert_into($table::table).values($row).returning($table::id).get_result::<i64>(sql)
            }
            _ => $crate::store::statements::add!($db, $table, $row).map(|()| $db.last_row_id()),
        }
    };
}

/// Spells out a row's INSERT for SQLite. The statement that diesel derives visits each column about fifteen times a
/// run, which matters for the rows that every request adds. Such a row is added by [`insert_spelled`].
macro_rules! spell {
    ($table:ident, $row:ident { $first:ident $(, $column:ident)* }) => {
        impl diesel::query_builder::QueryFragment<diesel::sqlite::Sqlite> for $row<'_> {
            fn walk_ast<'b>(
                &'b self,
                mut out: diesel::query_builder::AstPass<'_, 'b, diesel::sqlite::Sqlite>,
            ) -> QueryResult<()> {
                let Self { $first $(, $column)* } = self;
                out.push_sql(concat!("INSERT INTO ", stringify!($table ($first $(, $column)*)), " VALUES ("));
                out.push_bind_param::<diesel::dsl::SqlTypeOf<$table::$first>, _>($first)?;
                $(
                    out.push_sql(", ");
                    out.push_bind_param::<diesel::dsl::SqlTypeOf<$table::$column>, _>($column)?;
                )*
                out.push_sql(")");
                Ok(())
            }
        }
    };
}

/// As [`insert`], for a row that has been through [`spell`]. `key` is the column of its id.
macro_rules! insert_spelled {
    ($db:expr, $table:ident :: $key:ident, $row:expr) => {
        match &mut $db.sql {
            $crate::store::connection::Sql::Postgres(sql) => {
                diesel::insert_into($table::table).values($row).returning($table::$key).get_result::<i64>(sql)
            }
            $crate::store::connection::Sql::Sqlite(sql) => {
                struct Place;
                let fixed = $crate::store::statements::Fixed($row, std::marker::PhantomData::<Place>);
                sql.execute_returning_count(&fixed).map(|_| $db.last_row_id())
            }
        }
    };
}

/// As [`add`] for a slice of rows. PostgreSQL is sent many at once.
macro_rules! add_all {
    ($db:expr, $table:ident, $rows:expr) => {
        match &mut $db.sql {
            $crate::store::connection::Sql::Postgres(sql) => ($rows.chunks($crate::store::statements::CHUNK))
                .try_for_each(|rows| diesel::insert_into($table::table).values(rows).execute(sql).map(drop)),
            _ => $rows.iter().try_for_each(|row| $crate::store::statements::add!($db, $table, row)),
        }
    };
}

pub(super) use {add, add_all, fixed, insert, insert_spelled, offer, revise, spell};

/// How many rows, or values of a list, go into one statement.
pub(super) const CHUNK: usize = 500;

/// For a query that is not boxed.
pub(super) trait Fetch<'q>: Sized {
    fn rows<T>(self, db: &mut Db) -> QueryResult<Vec<T>>
    where
        Self: LoadQuery<'q, SqliteConnection, T> + LoadQuery<'q, PgConnection, T>,
    {
        on_either!(db, |sql| self.load(sql))
    }

    /// The first.
    fn row<T>(self, db: &mut Db) -> QueryResult<T>
    where
        Self: LimitDsl,
        Limit<Self>: LoadQuery<'q, SqliteConnection, T> + LoadQuery<'q, PgConnection, T>,
    {
        on_either!(db, |sql| LimitDsl::limit(self, 1).get_result(sql))
    }
}

impl<Q: diesel::query_builder::AsQuery> Fetch<'_> for Q {}

/// A statement whose text never changes, and which the cache knows by the type `K`.
pub(super) struct Fixed<Q, K>(pub Q, pub PhantomData<K>);

pub(super) struct Update<T, F, C> {
    table: T,
    filter: F,
    changes: C,
}

pub(super) trait Portable: QueryFragment<Sqlite> + QueryFragment<Pg> {}

impl<Q: QueryFragment<Sqlite> + QueryFragment<Pg>> Portable for Q {}

impl Db {
    /// `changes` must not be empty. Gives how many rows it changed.
    pub(super) fn update<T: Table + Portable>(
        &mut self,
        table: T,
        filter: impl AppearsOnTable<T> + Portable,
        changes: impl AsChangeset<Target = T, Changeset: Portable>,
    ) -> Result<usize, StoreError> {
        let update = Update::of(table, filter, changes);
        Ok(on_either!(self, |sql| sql.execute_returning_count(&update))?)
    }

    /// On SQLite.
    pub(super) fn last_row_id(&mut self) -> i64 {
        let super::connection::Sql::Sqlite(sql) = &mut self.sql else { return 0 };
        sql.last_insert_rowid().map_or(0, i64::from)
    }
}

impl<T: Table, F: AppearsOnTable<T>, C> Update<T, F, C> {
    pub fn of(table: T, filter: F, changes: impl AsChangeset<Target = T, Changeset = C>) -> Self {
        Self { table, filter, changes: changes.as_changeset() }
    }
}

impl<Q, K: 'static> QueryId for Fixed<Q, K> {
    type QueryId = K;
}

impl<B: Backend, Q: QueryFragment<B>, K> QueryFragment<B> for Fixed<Q, K> {
    fn walk_ast<'b>(&'b self, out: AstPass<'_, 'b, B>) -> QueryResult<()> {
        self.0.walk_ast(out)
    }
}

/// The cache's key is then the statement's text.
impl<T, F, C> QueryId for Update<T, F, C> {
    type QueryId = ();
    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<B: Backend, T: QueryFragment<B>, F: QueryFragment<B>, C: QueryFragment<B>> QueryFragment<B>
    for Update<T, F, C>
{
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, B>) -> QueryResult<()> {
        out.push_sql("UPDATE ");
        self.table.walk_ast(out.reborrow())?;
        out.push_sql(" SET ");
        self.changes.walk_ast(out.reborrow())?;
        out.push_sql(" WHERE ");
        self.filter.walk_ast(out)
    }
}
