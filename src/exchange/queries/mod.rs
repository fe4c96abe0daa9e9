//! What the API and the console read. Each function is one transaction.
//!
//! A function that is not `async` blocks. A row outside the given scope is reported as not found.

mod attachments;
mod audit;
pub mod exchanges;
pub mod health;
mod inbox;
pub mod messages;
pub mod pieces;
