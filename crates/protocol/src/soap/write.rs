//! Writing envelopes.

use super::{FINDINGS_NS, Version};
use smev_formats::schema::Finding;
use smev_formats::text::Lang;
use smev_formats::xml::Writer;

/// An envelope around whatever `body` writes. Findings, if there are any, go into a header that may be ignored.
pub fn envelope(
    version: Version,
    warnings: &[Finding],
    lang: Lang,
    body: impl FnOnce(&mut Writer) -> &mut Writer,
) -> String {
    let mut out = begin(version);
    if !warnings.is_empty() {
        findings(out.start("soap:Header"), warnings, lang);
        out.end();
    }
    body(out.start("soap:Body"));
    out.finish()
}

pub(super) fn begin(version: Version) -> Writer {
    let mut out = Writer::document("UTF-8");
    out.start("soap:Envelope").attribute("xmlns:soap", version.namespace());
    out
}

pub(super) fn findings(out: &mut Writer, findings: &[Finding], lang: Lang) {
    out.start("f:Findings").attribute("xmlns:f", FINDINGS_NS);
    for finding in findings.iter().map(|finding| finding.view(lang)) {
        out.start("f:Finding")
            .attribute("severity", finding.severity.name())
            .attribute("layer", finding.layer.name());
        out.attribute("line", &finding.line.to_string())
            .attribute("column", &finding.column.to_string())
            .attribute("path", &finding.path);
        out.optional_attribute("code", finding.code.as_deref());
        out.optional_attribute("label", finding.label.as_deref());
        out.optional_attribute("found", finding.value.as_deref());
        out.optional_attribute("expected", finding.expected.as_deref());
        out.text(&finding.message).end();
    }
    out.end();
}
