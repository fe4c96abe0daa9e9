//! Watching, mending and backing up.

mod database;
mod doctor;
mod ftp;
mod restore;
mod watching;
