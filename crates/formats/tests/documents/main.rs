//! Reading, writing and printing documents through the library.

mod json;
mod names;
mod printing;
mod round_trips;
mod support;
mod tables;
mod values;
mod workbooks;
