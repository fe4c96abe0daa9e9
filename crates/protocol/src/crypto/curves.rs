//! The curves of GOST R 34.10, in Weierstrass form, under the parameter sets that name them (RFC 4357, RFC 7836).
//! All arithmetic on them is OpenSSL's.

use std::sync::OnceLock;

use openssl::bn::{BigNum, BigNumContext};
use openssl::ec::{EcGroup, EcPoint};
use openssl::error::ErrorStack;

pub struct ParameterSet {
    pub name: &'static str,
    pub oid: &'static str,
    constants: &'static Constants,
    curve: OnceLock<Result<Curve, ErrorStack>>,
}

pub struct Curve {
    pub group: EcGroup,
    pub prime: BigNum,
    pub order: BigNum,
    pub has_cofactor: bool,
}

/// The numbers are hexadecimal.
struct Constants {
    p: &'static str,
    a: &'static str,
    b: &'static str,
    q: &'static str,
    x: &'static str,
    y: &'static str,
    cofactor: u32,
}

pub static PARAMETER_SETS: [ParameterSet; 12] = [
    ParameterSet::new("cryptopro-a", "1.2.643.2.2.35.1", &CRYPTOPRO_A),
    ParameterSet::new("cryptopro-b", "1.2.643.2.2.35.2", &CRYPTOPRO_B),
    ParameterSet::new("cryptopro-c", "1.2.643.2.2.35.3", &CRYPTOPRO_C),
    ParameterSet::new("cryptopro-xcha", "1.2.643.2.2.36.0", &CRYPTOPRO_A),
    ParameterSet::new("cryptopro-xchb", "1.2.643.2.2.36.1", &CRYPTOPRO_C),
    ParameterSet::new("tc26-256-a", "1.2.643.7.1.2.1.1.1", &TC26_256_A),
    ParameterSet::new("tc26-256-b", "1.2.643.7.1.2.1.1.2", &CRYPTOPRO_A),
    ParameterSet::new("tc26-256-c", "1.2.643.7.1.2.1.1.3", &CRYPTOPRO_B),
    ParameterSet::new("tc26-256-d", "1.2.643.7.1.2.1.1.4", &CRYPTOPRO_C),
    ParameterSet::new("tc26-512-a", "1.2.643.7.1.2.1.2.1", &TC26_512_A),
    ParameterSet::new("tc26-512-b", "1.2.643.7.1.2.1.2.2", &TC26_512_B),
    ParameterSet::new("tc26-512-c", "1.2.643.7.1.2.1.2.3", &TC26_512_C),
];

impl ParameterSet {
    const fn new(name: &'static str, oid: &'static str, constants: &'static Constants) -> Self {
        Self { name, oid, constants, curve: OnceLock::new() }
    }

    /// The length in bytes of a coordinate, a private key, or half a signature.
    pub fn size(&self) -> usize {
        self.constants.p.len() / 2
    }

    pub fn curve(&self) -> Result<&Curve, ErrorStack> {
        self.curve.get_or_init(|| self.constants.build()).as_ref().map_err(Clone::clone)
    }
}

impl Constants {
    fn build(&self) -> Result<Curve, ErrorStack> {
        let number = BigNum::from_hex_str;
        let context = &mut BigNumContext::new()?;
        let mut group = EcGroup::from_components(number(self.p)?, number(self.a)?, number(self.b)?, context)?;
        let mut generator = EcPoint::new(&group)?;
        let x = number(self.x)?;
        let y = number(self.y)?;
        generator.set_affine_coordinates(&group, &x, &y, context)?;
        group.set_generator(generator, number(self.q)?, BigNum::from_u32(self.cofactor)?)?;
        Ok(Curve { group, prime: number(self.p)?, order: number(self.q)?, has_cofactor: self.cofactor > 1 })
    }
}

const CRYPTOPRO_A: Constants = Constants {
    p: "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffd97",
    a: "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffd94",
    b: "a6",
    q: "ffffffffffffffffffffffffffffffff6c611070995ad10045841b09b761b893",
    x: "1",
    y: "8d91e471e0989cda27df505a453f2b7635294f2ddf23e3b122acc99c9e9f1e14",
    cofactor: 1,
};

const CRYPTOPRO_B: Constants = Constants {
    p: "8000000000000000000000000000000000000000000000000000000000000c99",
    a: "8000000000000000000000000000000000000000000000000000000000000c96",
    b: "3e1af419a269a5f866a7d3c25c3df80ae979259373ff2b182f49d4ce7e1bbc8b",
    q: "800000000000000000000000000000015f700cfff1a624e5e497161bcc8a198f",
    x: "1",
    y: "3fa8124359f96680b83d1c3eb2c070e5c545c9858d03ecfb744bf8d717717efc",
    cofactor: 1,
};

const CRYPTOPRO_C: Constants = Constants {
    p: "9b9f605f5a858107ab1ec85e6b41c8aacf846e86789051d37998f7b9022d759b",
    a: "9b9f605f5a858107ab1ec85e6b41c8aacf846e86789051d37998f7b9022d7598",
    b: "805a",
    q: "9b9f605f5a858107ab1ec85e6b41c8aa582ca3511eddfb74f02f3a6598980bb9",
    x: "0",
    y: "41ece55743711a8c3cbf3783cd08c0ee4d4dc440d4641a8f366e550dfdb3bb67",
    cofactor: 1,
};

const TC26_256_A: Constants = Constants {
    p: "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffd97",
    a: "c2173f1513981673af4892c23035a27ce25e2013bf95aa33b22c656f277e7335",
    b: "295f9bae7428ed9ccc20e7c359a9d41a22fccd9108e17bf7ba9337a6f8ae9513",
    q: "400000000000000000000000000000000fd8cddfc87b6635c115af556c360c67",
    x: "91e38443a5e82c0d880923425712b2bb658b9196932e02c78b2582fe742daa28",
    y: "32879423ab1a0375895786c4bb46e9565fde0b5344766740af268adb32322e5c",
    cofactor: 4,
};

const TC26_512_A: Constants = Constants {
    p: "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff\
        fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffdc7",
    a: "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff\
        fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffdc4",
    b: "e8c2505dedfc86ddc1bd0b2b6667f1da34b82574761cb0e879bd081cfd0b6265\
        ee3cb090f30d27614cb4574010da90dd862ef9d4ebee4761503190785a71c760",
    q: "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff\
        27e69532f48d89116ff22b8d4e0560609b4b38abfad2b85dcacdb1411f10b275",
    x: "3",
    y: "7503cfe87a836ae3a61b8816e25450e6ce5e1c93acf1abc1778064fdcbefa921\
        df1626be4fd036e93d75e6a50e3a41e98028fe5fc235f5b889a589cb5215f2a4",
    cofactor: 1,
};

const TC26_512_B: Constants = Constants {
    p: "8000000000000000000000000000000000000000000000000000000000000000\
        000000000000000000000000000000000000000000000000000000000000006f",
    a: "8000000000000000000000000000000000000000000000000000000000000000\
        000000000000000000000000000000000000000000000000000000000000006c",
    b: "687d1b459dc841457e3e06cf6f5e2517b97c7d614af138bcbf85dc806c4b289f\
        3e965d2db1416d217f8b276fad1ab69c50f78bee1fa3106efb8ccbc7c5140116",
    q: "8000000000000000000000000000000000000000000000000000000000000001\
        49a1ec142565a545acfdb77bd9d40cfa8b996712101bea0ec6346c54374f25bd",
    x: "2",
    y: "1a8f7eda389b094c2c071e3647a8940f3c123b697578c213be6dd9e6c8ec7335\
        dcb228fd1edf4a39152cbcaaf8c0398828041055f94ceeec7e21340780fe41bd",
    cofactor: 1,
};

const TC26_512_C: Constants = Constants {
    p: "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff\
        fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffdc7",
    a: "dc9203e514a721875485a529d2c722fb187bc8980eb866644de41c68e1430645\
        46e861c0e2c9edd92ade71f46fcf50ff2ad97f951fda9f2a2eb6546f39689bd3",
    b: "b4c4ee28cebc6c2c8ac12952cf37f16ac7efb6a9f69f4b57ffda2e4f0de5ade0\
        38cbc2fff719d2c18de0284b8bfef3b52b8cc7a5f5bf0a3c8d2319a5312557e1",
    q: "3fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff\
        c98cdba46506ab004c33a9ff5147502cc8eda9e7a769a12694623cef47f023ed",
    x: "e2e31edfc23de7bdebe241ce593ef5de2295b7a9cbaef021d385f7074cea043a\
        a27272a7ae602bf2a7b9033db9ed3610c6fb85487eae97aac5bc7928c1950148",
    y: "f5ce40d95b5eb899abbccff5911cb8577939804d6527378b8c108c3d2090ff9b\
        e18e2d33e3021ed2ef32d85822423b6304f726aa854bae07d0396e9a9addc40f",
    cofactor: 4,
};
