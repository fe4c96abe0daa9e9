//! Each XSD construct.

use crate::cases::constructs::{Case, cases};
use crate::support::against;

#[test]
fn each_construct_takes_and_refuses_what_the_standard_says() {
    let mut wrong = Vec::new();
    for Case { schema, documents } in cases() {
        let reports = against(&schema, &documents.iter().map(|(document, _)| document).collect::<Vec<_>>());
        let judged = documents.iter().zip(&reports).filter(|((_, is_valid), report)| {
            report["valid"] != *is_valid || report.to_string().contains("\"layer\":\"xml\"")
        });
        wrong.extend(judged.map(|((document, _), report)| format!("{schema}\n{document}\n{report}\n")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
