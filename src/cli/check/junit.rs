//! A run as a JUnit report: one test case a file.

use super::Outcome;
use crate::cli::Status;
use smev_formats::xml::Writer;

pub(super) fn report(cases: &[Outcome]) -> String {
    let count = |status: Status| cases.iter().filter(|case| case.status == status).count().to_string();
    let mut out = Writer::document("UTF-8");
    for suite in ["testsuites", "testsuite"] {
        out.start(suite).attribute("name", "smev check").attribute("tests", &cases.len().to_string());
        out.attribute("failures", &count(Status::InputHasErrors))
            .attribute("errors", &count(Status::CouldNotRun));
    }
    for case in cases {
        out.start("testcase").attribute("classname", "smev.check").attribute("name", &case.label);
        let first_line = case.plain.lines().next().unwrap_or_default();
        match case.status {
            Status::Fine if case.plain.is_empty() => &mut out,
            Status::Fine => out.start("system-out").text(&case.plain).end(),
            Status::InputHasErrors => {
                out.start("failure").attribute("message", first_line).text(&case.plain).end()
            }
            Status::CouldNotRun => out.start("error").attribute("message", first_line).end(),
        }
        .end();
    }
    out.finish()
}
