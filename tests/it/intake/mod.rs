//! Incoming УПД. Each rule of the intake's description has a test here.

mod access;
mod console;
mod content;
mod corrections;
pub mod desk;
mod directories;
mod drafts;
mod loading;
mod manglings;
mod marking;
mod matching;
mod receipts;
mod reference;
mod roaming;
mod title;
mod units;
pub mod upd;
