//! Incoming УПД. Each rule of the intake's description has a test here.

mod access;
mod console;
mod content;
mod corrections;
mod damage;
mod directories;
mod drafts;
pub mod fixtures;
mod loading;
mod marking;
mod matching;
mod receipts;
mod reference;
mod roaming;
mod title;
mod units;
pub mod upd;
