//! Lists that are read a page at a time, newest row first.

use super::StoreResult;

pub struct Page<T> {
    pub items: Vec<T>,
    pub total: i64,
    /// The `before` of the following page.
    pub next: Option<i64>,
}

/// Which page is wanted.
#[derive(Clone, Copy)]
pub struct Window {
    pub before: Option<i64>,
    pub limit: usize,
}

impl Window {
    /// Everything, as one page.
    pub const WHOLE: Self = Self { before: None, limit: i32::MAX as usize };
}

impl<T> Page<T> {
    pub fn try_map<U>(self, view: impl FnMut(T) -> StoreResult<U>) -> StoreResult<Page<U>> {
        let items = self.items.into_iter().map(view).collect::<Result<_, _>>()?;
        Ok(Page { items, total: self.total, next: self.next })
    }

    /// `rows` were loaded with one more than the limit, to see whether a page follows.
    pub(super) fn of(mut rows: Vec<T>, total: i64, window: Window, id: impl Fn(&T) -> i64) -> Self {
        let has_more = rows.len() > window.limit;
        rows.truncate(window.limit);
        let next = if has_more { rows.last().map(id) } else { None };
        Self { items: rows, total, next }
    }
}

/// Loads a page of whole rows. `$matching` is a closure that makes a boxed query of the table.
macro_rules! page {
    ($db:expr, $table:ident, $row:ty, $matching:expr, $window:expr) => {{
        let earlier = $matching().filter($table::id.lt($window.before.unwrap_or(i64::MAX)));
        let rows = earlier.order($table::id.desc()).limit($window.limit as i64 + 1).load(&mut $db.sql)?;
        let total = $matching().count().get_result(&mut $db.sql)?;
        Ok($crate::store::Page::of(rows, total, $window, |row: &$row| row.id))
    }};
}

/// Narrows a boxed query to the rows whose column has this value, unless the value is `None`.
macro_rules! filter_if_given {
    ($select:ident, $column:expr, $value:expr) => {
        if let Some(value) = $value {
            $select = $select.filter($column.eq(value));
        }
    };
}

pub(super) use {filter_if_given, page};
