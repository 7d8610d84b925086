//! Clients that connect, and then stall.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use super::after_shell;
use crate::support::{Server, Site};

fn send(server: &Server, text: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    stream.write_all(text.as_bytes()).unwrap();
    stream
}

fn status(mut stream: TcpStream) -> String {
    let (mut start, patience) = ([0; 12], Duration::from_secs(25));
    stream.set_read_timeout(Some(patience)).unwrap();
    stream.read_exact(&mut start).unwrap();
    String::from_utf8_lossy(&start[9..]).into_owned()
}

#[test]
fn more_idle_connections_than_open_files_stop_neither_a_server_nor_a_worker() {
    let site = Site::new();
    for command in ["serve", "worker"] {
        let command = site.command(&[command, "--listen", "127.0.0.1:0"]);
        let server = Server::start(after_shell("ulimit -n 128", &command));
        let _idle = Vec::from_iter((0..140).map(|_| send(&server, "GET /heal")));
        assert_eq!(
            status(send(&server, "GET /healthz HTTP/1.1\r\n\r\n")),
            "200"
        );
        assert!(server.stop().success());
    }
}

#[test]
fn a_stranger_may_send_only_a_small_body_and_not_slowly() {
    let site = Site::new();
    site.add_user("viewer");
    let server = site.serve_with(&["--no-worker"]);
    let unfinished = send(
        &server,
        "POST /sign-in HTTP/1.1\r\nContent-Length: 99\r\n\r\nname=",
    );
    let long = "x".repeat(17_000);
    let refused = server.stranger().post("/sign-in", &[("name", &long)]);
    assert_eq!(refused.says(&["larger than 16 KiB"]).status, 413);
    let signed_in = server.sign_in("viewer");
    assert_eq!(signed_in.post("/sign-out", &[("note", &long)]).status, 303);
    assert_eq!(status(unfinished), "408");
}
