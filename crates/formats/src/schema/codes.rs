//! Codes of the tax service's error classifier (КОФО).

pub const RETURN_TO_WRONG_OFFICE: &str = "0100200001";
pub const FILE_TO_WRONG_OFFICE: &str = "0100200009";
pub const INCOMPLETE_SET: &str = "0100800003";
pub const NO_PRIMARY_DOCUMENT: &str = "0100800004";
pub const NOT_OF_THE_SET: &str = "0100800005";
pub const ALREADY_SUBMITTED: &str = "0100800006";

pub const NAME_STRUCTURE: &str = "0200100000";
pub const NAME_PART: &str = "0200200000";
pub const NAME_EXTENSION: &str = "0200200006";
pub const NAME_TAKEN: &str = "0200200017";
pub const BROKEN_ARCHIVE: &str = "0200300005";

pub const UNKNOWN_FORMAT: &str = "0300100001";
pub const EMPTY_FILE: &str = "0300100004";
pub const BROKEN_XML: &str = "0300100005";
pub const WRONG_ENCODING: &str = "0300100006";
pub const UNKNOWN_VERSION: &str = "0300100009";
pub const UNMATCHED_TAG: &str = "0300200009";

pub const AGAINST_SCHEMA: &str = "0300300001";
pub const BAD_ELEMENT: &str = "0300300006";
pub const MISSING_ELEMENT: &str = "0300300007";
pub const MISSING_CHOICE: &str = "0300300009";
pub const MISSING_ATTRIBUTE: &str = "0300300010";
pub const BAD_ATTRIBUTE: &str = "0300300011";
pub const ELEMENT_CASE: &str = "0300300024";
pub const ATTRIBUTE_CASE: &str = "0300300025";
pub const MULTIPLICITY: &str = "0300300031";
pub const NAME_AGAINST_CONTENT: &str = "0300300032";
pub const FILE_AGAINST_FILE: &str = "0300300033";

pub const EMPTY_VALUE: &str = "0300400001";
pub const NOT_A_NUMBER: &str = "0300400002";
pub const NOT_AN_INTEGER: &str = "0300400003";
pub const FRACTION_DIGITS: &str = "0300400004";
pub const NOT_A_DATE: &str = "0300400005";
pub const STRAY_TEXT: &str = "0300400006";
pub const BAD_VALUE: &str = "0300400009";
pub const OUT_OF_RANGE: &str = "0300500000";
pub const TOO_SHORT: &str = "0300500002";
pub const TOO_LONG: &str = "0300500005";
pub const PATTERN: &str = "0300600000";
pub const ENUMERATION: &str = "0300700000";
pub const CHECK_DIGITS: &str = "0300800000";
pub const COMPANY_INN_DIGIT: &str = "0300800006";
pub const PERSON_INN_DIGITS: &str = "0300800009";

pub const PRESENCE_BY_PRESENCE: &str = "0400300001";
pub const PRESENCE_BY_VALUE: &str = "0400300003";
pub const NOT_GREATER: &str = "0400400001";
pub const VALUE_CONDITION: &str = "0400400007";
