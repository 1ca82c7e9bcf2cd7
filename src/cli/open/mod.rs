//! `runoff open`: serves the workbench to its owner's browser.

mod browser;
mod guard;
mod routes;

use std::io;
use std::net::Ipv4Addr;

use tokio::net::TcpListener;

use self::guard::Owner;
use super::arguments::OpenArguments;
use super::console;
use crate::embed::workbench::Workbench;
use crate::embed::{Error, Session, Status};

pub fn open(session: &Session, arguments: OpenArguments) -> Result<Status, Error> {
    let workbench = Workbench::open(session, &arguments.file, arguments.of.clone())?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    let served =
        runtime.and_then(|runtime| runtime.block_on(serve(session, workbench, &arguments)));
    served.map(|()| Status::Success).map_err(|error| {
        let message = format!("the workbench cannot be served: {error}");
        Error::bad_command(message).help("Leave `--port` out, or choose another.")
    })
}

async fn serve(
    session: &Session,
    workbench: Workbench,
    arguments: &OpenArguments,
) -> io::Result<()> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, arguments.port.unwrap_or(0))).await?;
    let owner = Owner::new(listener.local_addr()?.port())?;
    let address = owner.address();
    console::print(&format!("{address}\n"));
    console::tell("The workbench is at that address. Ctrl-C stops it.");
    if !arguments.no_browser {
        std::thread::spawn(move || browser::launch(&address));
    }
    axum::serve(listener, routes::router(session.clone(), workbench, owner)).await
}
