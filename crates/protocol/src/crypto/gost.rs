//! The signature equations of GOST R 34.10, sections 6.1 and 6.2. A signature is s and then r, each big-endian.

use openssl::bn::{BigNum, BigNumContext, BigNumRef};
use openssl::ec::EcPoint;
use openssl::error::ErrorStack;
use smev_formats::text::text;
use zeroize::Zeroizing;

use super::CryptoError;
use super::curves::{Curve, ParameterSet};

pub fn sign(set: &ParameterSet, key: &BigNumRef, digest: &[u8]) -> Result<Vec<u8>, CryptoError> {
    let curve = set.curve()?;
    let context = &mut BigNumContext::new_secure()?;
    let e = digest_number(curve, digest, context)?;
    let q = &curve.order;
    loop {
        // The sum is taken under a random factor, since OpenSSL's modular arithmetic is not constant-time.
        let nonce = random_scalar(curve)?;
        let blind = random_scalar(curve)?;
        let r = x_mod_order(curve, &multiply_generator(curve, &nonce, context)?, context)?;
        let mut sum = BigNum::new_secure()?;
        let mut unblind = BigNum::new_secure()?;
        let left = product(curve, &[&blind, key, &r], context)?;
        let right = product(curve, &[&blind, &nonce, &e], context)?;
        sum.mod_add(&left, &right, q, context)?;
        unblind.mod_inverse(&blind, q, context)?;
        let s = product(curve, &[&sum, &unblind], context)?;
        if r.num_bits() > 0 && s.num_bits() > 0 {
            let size = set.size() as i32;
            return Ok([s.to_vec_padded(size)?, r.to_vec_padded(size)?].concat());
        }
    }
}

pub fn verify(
    set: &ParameterSet,
    key: &EcPoint,
    digest: &[u8],
    signature: &[u8],
) -> Result<bool, ErrorStack> {
    let curve = set.curve()?;
    let context = &mut BigNumContext::new()?;
    if signature.len() != 2 * set.size() {
        return Ok(false);
    }
    let s = BigNum::from_slice(&signature[..set.size()])?;
    let r = BigNum::from_slice(&signature[set.size()..])?;
    if !is_scalar(curve, &s) || !is_scalar(curve, &r) {
        return Ok(false);
    }
    let mut v = BigNum::new()?;
    let mut minus_r = BigNum::new()?;
    let e = digest_number(curve, digest, context)?;
    v.mod_inverse(&e, &curve.order, context)?;
    minus_r.checked_sub(&curve.order, &r)?;
    let z1 = product(curve, &[&s, &v], context)?;
    let z2 = product(curve, &[&minus_r, &v], context)?;
    let mut point = EcPoint::new(&curve.group)?;
    point.mul_full(&curve.group, &z1, key, &z2, context)?;
    Ok(!point.is_infinity(&curve.group) && x_mod_order(curve, &point, context)? == r)
}

/// A public key from x and then y, each little-endian. `None` unless it is a point of the curve's prime subgroup.
pub fn point(set: &ParameterSet, coordinates: &[u8]) -> Result<Option<EcPoint>, ErrorStack> {
    let curve = set.curve()?;
    let context = &mut BigNumContext::new()?;
    if coordinates.len() != 2 * set.size() {
        return Ok(None);
    }
    let x = little_endian(&coordinates[..set.size()])?;
    let y = little_endian(&coordinates[set.size()..])?;
    let mut point = EcPoint::new(&curve.group)?;
    // OpenSSL refuses coordinates that are off the curve.
    if x >= curve.prime
        || y >= curve.prime
        || point.set_affine_coordinates(&curve.group, &x, &y, context).is_err()
    {
        return Ok(None);
    }
    let mut times_order = EcPoint::new(&curve.group)?;
    if curve.has_cofactor {
        let zero = BigNum::new()?;
        times_order.mul_full(&curve.group, &zero, &point, &curve.order, context)?;
    }
    Ok(times_order.is_infinity(&curve.group).then_some(point))
}

/// The public key of a private one, in the form that [`point`] reads.
pub fn coordinates(set: &ParameterSet, key: &BigNumRef) -> Result<Vec<u8>, ErrorStack> {
    let curve = set.curve()?;
    let context = &mut BigNumContext::new_secure()?;
    let mut x = BigNum::new()?;
    let mut y = BigNum::new()?;
    multiply_generator(curve, key, context)?.affine_coordinates(&curve.group, &mut x, &mut y, context)?;
    let both = [y.to_vec_padded(set.size() as i32)?, x.to_vec_padded(set.size() as i32)?].concat();
    Ok(both.into_iter().rev().collect())
}

/// A uniform number from 1 to the order less one, from the system's generator.
pub fn random_scalar(curve: &Curve) -> Result<BigNum, CryptoError> {
    let mut bytes = Zeroizing::new(vec![0; curve.order.num_bytes() as usize]);
    loop {
        getrandom::fill(&mut bytes).map_err(|error| {
            CryptoError(text!(
                "Системный генератор случайных чисел отказал: {error}",
                "The system's random generator failed: {error}"
            ))
        })?;
        bytes[0] >>= curve.order.num_bytes() * 8 - curve.order.num_bits();
        let number = secret(&bytes)?;
        if is_scalar(curve, &number) {
            return Ok(number);
        }
    }
}

pub fn is_scalar(curve: &Curve, number: &BigNumRef) -> bool {
    number.num_bits() > 0 && *number < curve.order
}

/// Reads a big-endian number, which OpenSSL wipes when it is dropped.
pub fn secret(bytes: &[u8]) -> Result<BigNum, ErrorStack> {
    let mut number = BigNum::new_secure()?;
    number.copy_from_slice(bytes)?;
    number.set_const_time();
    Ok(number)
}

pub fn little_endian(bytes: &[u8]) -> Result<BigNum, ErrorStack> {
    secret(&Zeroizing::new(bytes.iter().rev().copied().collect::<Vec<_>>()))
}

fn digest_number(curve: &Curve, digest: &[u8], context: &mut BigNumContext) -> Result<BigNum, ErrorStack> {
    let mut e = BigNum::new()?;
    let whole = little_endian(digest)?;
    e.nnmod(&whole, &curve.order, context)?;
    if e.num_bits() == 0 { BigNum::from_u32(1) } else { Ok(e) }
}

/// For one secret scalar OpenSSL uses its constant-time ladder.
fn multiply_generator(
    curve: &Curve,
    scalar: &BigNumRef,
    context: &mut BigNumContext,
) -> Result<EcPoint, ErrorStack> {
    let mut point = EcPoint::new(&curve.group)?;
    point.mul_generator2(&curve.group, scalar, context)?;
    Ok(point)
}

fn x_mod_order(curve: &Curve, point: &EcPoint, context: &mut BigNumContext) -> Result<BigNum, ErrorStack> {
    let mut x = BigNum::new()?;
    let mut y = BigNum::new()?;
    let mut reduced = BigNum::new()?;
    point.affine_coordinates(&curve.group, &mut x, &mut y, context)?;
    reduced.nnmod(&x, &curve.order, context)?;
    Ok(reduced)
}

fn product(curve: &Curve, factors: &[&BigNumRef], context: &mut BigNumContext) -> Result<BigNum, ErrorStack> {
    factors.iter().try_fold(BigNum::from_u32(1)?, |so_far, factor| {
        let mut next = BigNum::new_secure()?;
        next.mod_mul(&so_far, factor, &curve.order, context)?;
        Ok(next)
    })
}

#[cfg(test)]
mod tests {
    use super::super::curves::PARAMETER_SETS;
    use super::*;

    #[test]
    fn a_point_outside_the_prime_subgroup_or_the_field_is_no_key() {
        let set = PARAMETER_SETS.iter().find(|set| set.name == "tc26-256-a").unwrap();
        let curve = set.curve().unwrap();
        let context = &mut BigNumContext::new().unwrap();
        let mut accepted = Vec::new();
        for small in 1..200 {
            let compressed = [&[2][..], &[0; 31], &[small]].concat();
            let Ok(on_curve) = EcPoint::from_bytes(&curve.group, &compressed, context) else { continue };
            let mut x = BigNum::new().unwrap();
            let mut y = BigNum::new().unwrap();
            on_curve.affine_coordinates(&curve.group, &mut x, &mut y, context).unwrap();
            let is_key = |x: &BigNum| {
                let both = [y.to_vec_padded(32).unwrap(), x.to_vec_padded(32).unwrap()].concat();
                point(set, &both.into_iter().rev().collect::<Vec<_>>()).unwrap().is_some()
            };
            accepted.push(is_key(&x));
            assert!(!is_key(&(&x + &curve.prime)));
        }
        // The cofactor is 4.
        let share = accepted.iter().filter(|&&is_key| is_key).count() as f64 / accepted.len() as f64;
        assert!((0.15..0.35).contains(&share), "{share}");
    }
}
