use smev_formats::text::{Explain, Text};

use crate::store::{StoreError, StoreResult};

/// Why a worker could not finish its work on a hub message.
pub enum JobError {
    /// This is stored as the message's problem, which the operator sees.
    Problem(Text),
    Store(StoreError),
}

impl JobError {
    pub fn of_io(error: std::io::Error) -> Self {
        Self::Problem(Text::verbatim(error.to_string()))
    }

    /// The message's problem, unless it was the database that failed.
    pub fn into_problem(self) -> StoreResult<Text> {
        match self {
            Self::Problem(reason) => Ok(reason),
            Self::Store(error) => Err(error),
        }
    }
}

impl<E: Explain> From<E> for JobError {
    fn from(error: E) -> Self {
        Self::Problem(error.text())
    }
}

impl From<StoreError> for JobError {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}
