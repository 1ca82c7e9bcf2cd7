//! The SHA-256 of each file that a script read.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use sha2::{Digest, Sha256};

use crate::data::{Files, tidy};
use crate::diagnostic::{Code, Problem, Result};

const CHUNK_BYTES: u64 = 1 << 20;
/// As for git, a zero among this many first bytes marks a binary file.
const BYTES_SNIFFED: usize = 8000;

/// Each file's hash, by its path from the script's folder.
pub fn hashes(
    files: &dyn Files,
    read: &[PathBuf],
    script: &Path,
) -> Result<IndexMap<String, String>> {
    let folder = tidy(script.parent().unwrap_or(Path::new("")));
    let mut hashes = IndexMap::new();
    for path in read {
        let name = name_from(&folder, path);
        let hash = match files.frame(path) {
            Some(frame) => Ok(hex::encode(frame.0.hash())),
            None => files.open(path).and_then(sha256),
        };
        let hash = hash.map_err(|error| {
            Problem::error(Code::CannotRead, format!("{name} cannot be read: {error}"))
        })?;
        hashes.insert(name, hash);
    }
    hashes.sort_keys();
    Ok(hashes)
}

fn name_from(folder: &Path, path: &Path) -> String {
    let comparable = path.is_absolute() == folder.is_absolute();
    let relative = pathdiff::diff_paths(tidy(path), folder).filter(|_| comparable);
    let name = relative.as_deref().unwrap_or(path);
    name.to_string_lossy().replace('\\', "/")
}

/// Text is hashed with Unix line ends, since git may change them.
fn sha256(mut file: impl Read) -> io::Result<String> {
    let mut hasher = Sha256::new();
    let mut chunk = Vec::new();
    let mut is_binary = None;
    while (&mut file).take(CHUNK_BYTES).read_to_end(&mut chunk)? > 0 {
        let has_zero = || chunk.iter().take(BYTES_SNIFFED).any(|&byte| byte == 0);
        if *is_binary.get_or_insert_with(has_zero) {
            hasher.update(&chunk);
            chunk.clear();
            continue;
        }
        // A carriage return at the end waits to see whether the next chunk starts with a line feed.
        let held_back = chunk.pop_if(|last| *last == b'\r');
        let mut start = 0;
        for end in memchr::memmem::find_iter(&chunk, b"\r\n") {
            hasher.update(&chunk[start..end]);
            start = end + 1;
        }
        hasher.update(&chunk[start..]);
        chunk.clear();
        chunk.extend(held_back);
    }
    hasher.update(&chunk);
    Ok(hex::encode(hasher.finalize()))
}

#[cfg(test)]
mod tests {
    use super::sha256;

    #[test]
    fn the_hash_is_sha_256_of_text_with_unix_line_ends() {
        // The test vector of FIPS 180.
        assert_eq!(
            sha256(&b"abc"[..]).unwrap(),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
        );
        let line = "x".repeat((1 << 20) - 1);
        let hash = |text: String| sha256(text.as_bytes()).unwrap();
        assert_eq!(hash(format!("{line}\r\ny\r")), hash(format!("{line}\ny\r")));
        assert_ne!(hash("\0\r\n".into()), hash("\0\n".into()));
    }
}
