//! Passwords, which are kept only as Argon2id hashes, and other secrets.

use std::io;

use argon2::password_hash::SaltString;
use argon2::{Argon2, PasswordHash, PasswordHasher, PasswordVerifier};

const CHARACTERS: std::ops::RangeInclusive<usize> = 12..=128;
/// Thirty-two, of which no two look alike.
const ALPHABET: &[u8; 32] = b"abcdefghijkmnpqrstuvwxyz23456789";

/// A password's hash, with its salt and its costs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Hash(pub(super) String);

impl Hash {
    pub(crate) fn of(password: &str) -> io::Result<Self> {
        let hashed = SaltString::encode_b64(&random::<16>()?).and_then(|salt| {
            Ok(Argon2::default().hash_password(password.as_bytes(), &salt)?.to_string())
        });
        hashed.map(Self).map_err(|problem| io::Error::other(problem.to_string()))
    }

    /// A password of 100 random bits, and its hash.
    pub(crate) fn invent() -> io::Result<(String, Self)> {
        let password = secret::<20>()?;
        Self::of(&password).map(|hash| (password, hash))
    }

    /// It takes as long with no hash as with one, so that the time does not tell which names exist.
    pub(crate) fn admits(hash: Option<&Self>, password: &str) -> bool {
        let Some(hash) = hash.and_then(|hash| PasswordHash::new(&hash.0).ok()) else {
            return std::hint::black_box(Self::of(password)).is_ok_and(|_| false);
        };
        Argon2::default().verify_password(password.as_bytes(), &hash).is_ok()
    }

    /// Why a password may not be chosen, if it may not.
    pub(crate) fn objection(password: &str) -> Option<String> {
        let (least, most) = CHARACTERS.into_inner();
        (!CHARACTERS.contains(&password.chars().count()))
            .then(|| format!("write {least} to {most} characters"))
    }
}

/// So many characters, of five random bits each.
pub(crate) fn secret<const N: usize>() -> io::Result<String> {
    let letter = |byte: u8| char::from(ALPHABET[usize::from(byte) % ALPHABET.len()]);
    Ok(random::<N>()?.map(letter).iter().collect())
}

fn random<const N: usize>() -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|problem| io::Error::other(problem.to_string()))?;
    Ok(bytes)
}
