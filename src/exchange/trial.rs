//! An answer that changes nothing, for the sandbox's tax office.

use std::sync::Arc;

use super::examine::examine;
use super::{Arrival, Assurance, InvalidInput, Kind, Service};
use smev_formats::documents::{Detail, Sample, SampleOptions};
use smev_formats::text::Text;

impl Service {
    /// The results that a request would get if it were new. A kind that we cannot answer gets a made-up response.
    pub fn trial_answer(&self, kind: &Arc<Kind>, request: String) -> Result<String, InvalidInput> {
        let arrival =
            Arrival::from_hub(kind.clone(), Assurance::Sandbox, request, String::new(), String::new());
        let examined =
            examine(self, arrival).map_err(|error| InvalidInput(Text::verbatim(error.to_string())))?;
        let request = examined.request.map_err(|fault| InvalidInput(fault.first_error()))?;
        let results = request.documents.iter().map(|each| (&*each.id, each.outcome().code(&kind.codes)));
        if let Some(response) = kind.response(examined.request_id.as_deref().unwrap_or_default(), results) {
            return Ok(response.to_markup());
        }
        let options = SampleOptions { seed: fastrand::u64(..), detail: Detail::Typical, records: None };
        let sample = Sample::response(&kind.format, options);
        Ok(sample.map_err(|error| InvalidInput(Text::verbatim(error.to_string())))?.element().to_markup())
    }
}
