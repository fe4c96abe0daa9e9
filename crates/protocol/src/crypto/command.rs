//! Signing by another program, such as a certified module's. It is run directly, with no shell.

use std::io::{self, Read, Write};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use super::key::PublicKey;
use super::{CryptoError, der};
use smev_formats::text::{clip, text};

const MAX_OUTPUT_BYTES: u64 = 64 << 10;

pub struct SignerCommand {
    pub program: String,
    pub arguments: Vec<String>,
    pub input: SignerInput,
    pub timeout: Duration,
}

/// What the command reads on its standard input.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SignerInput {
    /// The bytes to hash and sign
    #[default]
    Data,
    /// Their Streebog hash, as OpenSSL writes it
    Digest,
}

impl SignerCommand {
    /// Splits the line into words as a shell would, but expands nothing.
    pub fn parse(line: &str, input: SignerInput, timeout: Duration) -> Result<Self, CryptoError> {
        let Ok(words) = shell_words::split(line) else {
            return Err(CryptoError(text!(
                "В команде подписи не закрыта кавычка.",
                "The signer command has a quote that is not closed."
            )));
        };
        let Some((program, arguments)) = words.split_first() else {
            return Err(CryptoError(text!("Команда подписи пуста.", "The signer command is empty.")));
        };
        Ok(Self { program: program.clone(), arguments: arguments.to_vec(), input, timeout })
    }

    /// Modules differ in byte order, so the command's output is verified in both orders.
    pub(super) fn sign(&self, key: &PublicKey, data: &[u8]) -> Result<Vec<u8>, CryptoError> {
        let program = &self.program;
        let seconds = self.timeout.as_secs();
        let digest = &key.algorithm.digest(data);
        let output =
            self.run(if self.input == SignerInput::Data { data } else { digest }).map_err(|error| {
                CryptoError(match error.kind() {
                    io::ErrorKind::TimedOut => text!(
                        "Команда подписи {program} не завершилась за {seconds} с.",
                        "The signer {program} did not finish in {seconds} s."
                    ),
                    _ => text!(
                        "Не удалось выполнить команду подписи {program}: {error}.",
                        "Cannot run the signer {program}: {error}."
                    ),
                })
            })?;
        if !output.status.success() {
            let status = output.status;
            let stderr = clip(smev_formats::xml::decode_plain(&output.stderr).trim(), 500);
            return Err(CryptoError(text!(
                "Команда подписи {program} завершилась с ошибкой ({status}): {stderr}",
                "The signer {program} failed ({status}): {stderr}"
            )));
        }
        let size = 2 * key.algorithm.size();
        let length = output.stdout.len();
        let written = String::from_utf8_lossy(&output.stdout);
        let forms = [der::base64(&written), hex(written.trim()), Some(output.stdout.clone())];
        let Some(value) = forms.into_iter().flatten().find(|value| value.len() == size) else {
            return Err(CryptoError(text!(
                "Команда подписи {program} вывела {length} байт, а нужна подпись из {size} байт: как есть, в Base64 или шестнадцатеричная.",
                "The signer {program} wrote {length} bytes, and a signature of {size} is needed: raw, Base64 or hexadecimal."
            )));
        };
        let reversed = value.iter().rev().copied().collect();
        let verified = [value, reversed].into_iter().find(|value| key.verifies_digest(digest, value));
        verified.ok_or_else(|| CryptoError(text!(
            "Подпись от {program} не подходит к сертификату: у команды другой ключ, или она ждёт на входе другое (данные или хеш, см. --signer-input).",
            "The signature from {program} does not fit the certificate: it used another key, or expects other input (data or digest; see --signer-input)."
        )))
    }

    fn run(&self, input: &[u8]) -> io::Result<Output> {
        let mut child = Command::new(&self.program)
            .args(&self.arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let result = communicate(&mut child, input, Instant::now() + self.timeout);
        if result.is_err() {
            let _ = child.kill().and_then(|()| child.wait());
        }
        result
    }
}

fn communicate(child: &mut Child, input: &[u8], deadline: Instant) -> io::Result<Output> {
    let left = || deadline.saturating_duration_since(Instant::now());
    let stdout = read_in_background(child.stdout.take())?;
    let stderr = read_in_background(child.stderr.take())?;
    // The input is smaller than a pipe's buffer. If the command exits without reading it, its status tells why.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
    let status = child.wait_timeout(left())?.ok_or(io::ErrorKind::TimedOut)?;
    let stdout = stdout.recv_timeout(left()).map_err(|_| io::ErrorKind::TimedOut)?;
    let stderr = if status.success() { Vec::new() } else { stderr.recv_timeout(left()).unwrap_or_default() };
    Ok(Output { status, stdout, stderr })
}

/// A process that the command has left behind may hold the pipe open, so the pipe is read on a thread.
fn read_in_background(pipe: Option<impl Read + Send + 'static>) -> io::Result<mpsc::Receiver<Vec<u8>>> {
    let (send, receive) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        let _ = pipe.map(|pipe| pipe.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes));
        let _ = send.send(bytes);
    })?;
    Ok(receive)
}

fn hex(text: &str) -> Option<Vec<u8>> {
    (0..text.len()).step_by(2).map(|at| u8::from_str_radix(text.get(at..at + 2)?, 16).ok()).collect()
}
