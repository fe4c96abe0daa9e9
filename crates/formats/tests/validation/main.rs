//! The XML reader and writer, the schema readers and the validator, called as a library.

mod cases {
    pub mod constructs;
    pub mod wellformed;
}
mod conditions;
mod constructs;
mod encodings;
mod export;
mod findings;
mod loading;
mod round_trips;
mod rules;
mod support;
mod wellformed;
