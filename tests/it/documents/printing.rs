//! Printable pages.

use crate::support::*;

/// Letters and digits alone, so that neither escapes, nor the grouping of digits, nor markup between them matter.
fn squeezed(text: &str) -> String {
    let markup = regex::Regex::new("(?s)<style.*?</style>|<[^>]*>|&#?[a-zA-Z0-9]+;").unwrap();
    markup.replace_all(text, "").chars().filter(|c| c.is_alphanumeric()).collect()
}

#[test]
fn labels_and_meanings_are_shown_and_a_documents_text_stays_text() {
    let folder = Folder::new();
    let hostile = "&lt;script&gt;&amp;&quot;";
    let page = folder.write("a.xml", edit(NOTICE, "Фрол", hostile)).smev(&["print", "a.xml"]).ok();
    assert_eq!((page.contains("&lt;script&gt;&amp;"), page.contains("<script")), (true, false));
    let path = TaxFile::sample("NO_NDS.9", &["--full"]).with("НомСчФПрод", hostile).save(&folder, "in");
    for (lang, words) in [
        ("en", ["Invoice date", "no, it is filed anew"]),
        ("ru", ["Дата счёта-фактуры", "нет, подаются заново"]),
    ] {
        let page = folder.smev(&["print", &path, "--lang", lang]).ok();
        words.into_iter().chain(["&lt;script&gt;"]).for_each(|words| assert_has(&page, words));
    }
}

#[test]
fn a_document_with_errors_is_printed_with_a_word_about_them() {
    let folder = Folder::new();
    let output = folder
        .write("a.xml", edit(NOTICE, "Фрол", "Фрол<Прозвище>Чиж</Прозвище>"))
        .smev(&["print", "a.xml", "--out", "."]);
    let page = folder.text(&output.out);
    assert_eq!(
        (output.status, page.contains("Чиж"), squeezed(&page).to_lowercase().contains("error")),
        (1, true, true)
    );
    folder.write("a.xml", "<a").smev(&["print", "a.xml"]).fails(1, "a.xml:1:");
}
