//! The built-in types of XSD 1.0, part 2, section 3.

use std::borrow::Cow;

use super::Variety;
use crate::schema::SimpleId;
use crate::xml::is_space;

macro_rules! builtins {
    ($($variant:ident $name:literal $(: $base:ident)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Builtin {
            $($variant,)*
        }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub fn base(self) -> Option<Self> {
                match self {
                    $(Self::$variant => None$(.or(Some(Self::$base)))?,)*
                }
            }
        }
    };
}

builtins! {
    AnySimple "anySimpleType",
    String "string": AnySimple,
    NormalizedString "normalizedString": String,
    Token "token": NormalizedString,
    Language "language": Token,
    Name "Name": Token,
    NcName "NCName": Name,
    Id "ID": NcName,
    IdRef "IDREF": NcName,
    IdRefs "IDREFS": AnySimple,
    NmToken "NMTOKEN": Token,
    NmTokens "NMTOKENS": AnySimple,
    AnyUri "anyURI": AnySimple,
    QName "QName": AnySimple,
    Boolean "boolean": AnySimple,
    Base64Binary "base64Binary": AnySimple,
    HexBinary "hexBinary": AnySimple,
    Float "float": AnySimple,
    Double "double": AnySimple,
    Decimal "decimal": AnySimple,
    Integer "integer": Decimal,
    NonPositiveInteger "nonPositiveInteger": Integer,
    NegativeInteger "negativeInteger": NonPositiveInteger,
    Long "long": Integer,
    Int "int": Long,
    Short "short": Int,
    Byte "byte": Short,
    NonNegativeInteger "nonNegativeInteger": Integer,
    PositiveInteger "positiveInteger": NonNegativeInteger,
    UnsignedLong "unsignedLong": NonNegativeInteger,
    UnsignedInt "unsignedInt": UnsignedLong,
    UnsignedShort "unsignedShort": UnsignedInt,
    UnsignedByte "unsignedByte": UnsignedShort,
    Duration "duration": AnySimple,
    DateTime "dateTime": AnySimple,
    Date "date": AnySimple,
    Time "time": AnySimple,
    GYearMonth "gYearMonth": AnySimple,
    GYear "gYear": AnySimple,
    GMonthDay "gMonthDay": AnySimple,
    GMonth "gMonth": AnySimple,
    GDay "gDay": AnySimple,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Whitespace {
    Preserve,
    Replace,
    Collapse,
}

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|builtin| builtin.name() == name)
    }

    pub fn id(self) -> SimpleId {
        SimpleId(self as usize)
    }

    /// The least and the greatest value of an integer type; `None` for any other type.
    pub fn integer_range(self) -> Option<(Option<i128>, Option<i128>)> {
        let between = |least: i128, greatest: i128| (Some(least), Some(greatest));
        Some(match self {
            Self::Integer => (None, None),
            Self::NonPositiveInteger => (None, Some(0)),
            Self::NegativeInteger => (None, Some(-1)),
            Self::NonNegativeInteger => (Some(0), None),
            Self::PositiveInteger => (Some(1), None),
            Self::Long => between(i64::MIN.into(), i64::MAX.into()),
            Self::Int => between(i32::MIN.into(), i32::MAX.into()),
            Self::Short => between(i16::MIN.into(), i16::MAX.into()),
            Self::Byte => between(i8::MIN.into(), i8::MAX.into()),
            Self::UnsignedLong => between(0, u64::MAX.into()),
            Self::UnsignedInt => between(0, u32::MAX.into()),
            Self::UnsignedShort => between(0, u16::MAX.into()),
            Self::UnsignedByte => between(0, u8::MAX.into()),
            _ => return None,
        })
    }

    pub fn is_decimal(self) -> bool {
        self == Self::Decimal || self.integer_range().is_some()
    }

    /// The layout of a date or time type, a letter for each digit.
    pub fn layout(self) -> Option<&'static str> {
        Some(match self {
            Self::DateTime => "YYYY-MM-DDThh:mm:ss",
            Self::Date => "YYYY-MM-DD",
            Self::Time => "hh:mm:ss",
            Self::GYearMonth => "YYYY-MM",
            Self::GYear => "YYYY",
            Self::GMonthDay => "--MM-DD",
            Self::GMonth => "--MM",
            Self::GDay => "---DD",
            _ => return None,
        })
    }

    pub(super) fn variety(self) -> Variety {
        match self {
            Self::IdRefs => Variety::List(Self::IdRef.id()),
            Self::NmTokens => Variety::List(Self::NmToken.id()),
            _ => Variety::Atomic(self),
        }
    }

    pub(super) fn whitespace(self) -> Whitespace {
        match self {
            Self::AnySimple | Self::String => Whitespace::Preserve,
            Self::NormalizedString => Whitespace::Replace,
            _ => Whitespace::Collapse,
        }
    }
}

impl Whitespace {
    pub const NAMES: [(&str, Self); 3] =
        [("preserve", Self::Preserve), ("replace", Self::Replace), ("collapse", Self::Collapse)];

    #[inline]
    pub fn apply(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::Preserve => text.into(),
            _ if text.bytes().all(|byte| byte > b' ') => text.into(),
            Self::Replace => text.replace(is_space, " ").into(),
            Self::Collapse => {
                text.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into()
            }
        }
    }
}
