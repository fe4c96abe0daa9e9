//! The pieces of a file's name, between its underscores.

/// 1C spells a participant's identifier as `ИНН_КПП`, with no КПП for a person. Such a pair stays one piece.
pub fn name_pieces(name: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut words = name.split('_').peekable();
    while let Some(word) = words.next() {
        let mut end = start + word.len();
        if let Some(kpp) = words.next_if(|next| is_inn_and_kpp(word, next)) {
            end += 1 + kpp.len();
        }
        pieces.push(&name[start..end]);
        start = end + 1;
    }
    pieces
}

fn is_inn_and_kpp(inn: &str, kpp: &str) -> bool {
    let is_inn = matches!(inn.len(), 10 | 12) && inn.bytes().all(|byte| byte.is_ascii_digit());
    let is_kpp = kpp.len() == 9 && kpp.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_uppercase());
    is_inn && (is_kpp || kpp.is_empty())
}
