//! Opens the user's browser.

use std::io::{self, Write};
use std::time::Duration;

use crate::cli::console;

/// Time enough for a browser to start.
const KEPT_FOR: Duration = Duration::from_secs(60);

pub fn launch(address: &str) {
    let opened = if cfg!(target_os = "linux") {
        through_private_file(address)
    } else {
        open::that_detached(address)
    };
    if opened.is_err() {
        console::tell("No browser could be opened. Paste the address into one.");
    }
}

/// On Linux every user can read a program's arguments, so the token must not be among them.
fn through_private_file(address: &str) -> io::Result<()> {
    let mut file = tempfile::Builder::new()
        .prefix("runoff-")
        .suffix(".html")
        .tempfile()?;
    writeln!(
        file,
        "<!doctype html><meta http-equiv=refresh content=\"0;url={address}\">"
    )?;
    open::that_detached(file.path())?;
    std::thread::sleep(KEPT_FOR);
    Ok(())
}
