//! Accepts connections, and keeps idle or stalled ones from using the server up.

use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::Router;
use axum::extract::ConnectInfo;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rustix::process::{Resource, getrlimit, setrlimit};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Semaphore, watch};
use tokio::time::{Instant, timeout_at};
use tokio_io_timeout::TimeoutStream;

use super::layers::LONGEST_PAUSE_IN_A_BODY;

const MOST_CONNECTIONS: u32 = 2048;
/// Open files kept for the database's connections, and for all else.
const RESERVED_FILES: u32 = 128;
const LARGEST_HEAD: usize = 64 << 10;
/// Even a full server waits this long for a new connection's request.
const TIME_TO_SPEAK: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
struct ConnectionLimits {
    count: u32,
    /// From the connection's opening, or its last answer, to the end of a request's headers.
    time_for_head: Duration,
    pause_in_answer: Duration,
}

/// Serves until `stop` comes, and then until the requests under way are answered.
pub async fn serve(listener: TcpListener, router: Router, stop: impl Future<Output = ()>) {
    let limits = ConnectionLimits {
        count: room_for_connections(),
        time_for_head: Duration::from_secs(30),
        pause_in_answer: LONGEST_PAUSE_IN_A_BODY,
    };
    serve_within(limits, listener, router, stop).await;
}

/// Raises the limit on open files, which is often 1,024, as far as is needed and allowed.
fn room_for_connections() -> u32 {
    let wanted = u64::from(MOST_CONNECTIONS + RESERVED_FILES);
    let mut limit = getrlimit(Resource::Nofile);
    if limit.current.is_some_and(|files| files < wanted) {
        limit.current = Some(limit.maximum.map_or(wanted, |most| most.min(wanted)));
        let _ = setrlimit(Resource::Nofile, limit);
    }
    let files = getrlimit(Resource::Nofile).current.unwrap_or(wanted);
    let files = files.min(wanted) as u32;
    let room = files - RESERVED_FILES.min(files / 2);
    if room < MOST_CONNECTIONS {
        tracing::warn!("the limit of {files} open files leaves room for only {room} connections");
    }
    room
}

async fn serve_within(
    limits: ConnectionLimits,
    mut listener: TcpListener,
    router: Router,
    stop: impl Future<Output = ()>,
) {
    let places = Arc::new(Semaphore::new(limits.count as usize));
    let ask_to_leave = watch::Sender::new(());
    let accept = async {
        loop {
            // axum's `accept` waits out errors, such as a lack of files.
            let (stream, peer) = Listener::accept(&mut listener).await;
            if places.available_permits() == 0 {
                ask_to_leave.send_replace(());
            }
            let place = places.clone().acquire_owned().await;
            let asked_to_leave = ask_to_leave.subscribe();
            let answers = answer(limits, stream, peer, router.clone(), asked_to_leave);
            tokio::spawn(async move {
                answers.await;
                drop(place);
            });
        }
    };
    tokio::select! {
        () = accept => {}
        () = stop => {}
    }
    drop(listener);
    ask_to_leave.send_replace(());
    let _all_have_left = places.acquire_many(limits.count).await;
}

/// Answers one connection's requests. Asked to leave, it finishes only the request under way.
async fn answer(
    limits: ConnectionLimits,
    stream: TcpStream,
    peer: SocketAddr,
    router: Router,
    mut asked_to_leave: watch::Receiver<()>,
) {
    let (opened, has_spoken) = (Instant::now(), AtomicBool::new(false));
    let router = TowerToHyperService::new(router);
    let service = service_fn(|mut request: hyper::Request<hyper::body::Incoming>| {
        has_spoken.store(true, Ordering::Relaxed);
        request.extensions_mut().insert(ConnectInfo(peer));
        router.call(request)
    });
    let mut stream = TimeoutStream::new(stream);
    stream.set_write_timeout(Some(limits.pause_in_answer));
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(limits.time_for_head)
        .max_buf_size(LARGEST_HEAD)
        .serve_connection(TokioIo::new(Box::pin(stream)), service);
    let mut connection = pin!(connection);
    tokio::select! {
        _ = &mut connection => return,
        _ = asked_to_leave.changed() => {}
    }
    // hyper would go on waiting for a first request that has only half come.
    if !has_spoken.load(Ordering::Relaxed) {
        let ended = timeout_at(opened + TIME_TO_SPEAK, &mut connection).await;
        if ended.is_ok() || !has_spoken.load(Ordering::Relaxed) {
            return;
        }
    }
    connection.as_mut().graceful_shutdown();
    let _ = connection.await;
}

#[cfg(test)]
mod tests {
    use axum::routing::get;
    use tokio::io::{AsyncReadExt, AsyncWriteExt};
    use tokio::sync::Notify;

    use super::*;

    const NEVER: Duration = Duration::from_secs(3600);
    const SOON: Duration = Duration::from_millis(200);
    const PATIENT: ConnectionLimits = ConnectionLimits {
        count: 4,
        time_for_head: NEVER,
        pause_in_answer: NEVER,
    };
    const HALF_A_HEAD: &str = "GET / HTTP/1.1\r\nHo";
    const REQUEST: &str = "GET / HTTP/1.1\r\n\r\n";
    const LAST_REQUEST: &str = "GET / HTTP/1.1\r\nConnection: close\r\n\r\n";

    async fn start(limits: ConnectionLimits, router: Router) -> SocketAddr {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let router = router.route("/", get(async || "hello"));
        tokio::spawn(serve_within(
            limits,
            listener,
            router,
            std::future::pending(),
        ));
        address
    }

    async fn send(address: SocketAddr, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(address).await.unwrap();
        stream.write_all(text.as_bytes()).await.unwrap();
        stream
    }

    /// All that comes before the server closes the connection.
    async fn heard(mut stream: TcpStream) -> String {
        let mut text = String::new();
        let read = tokio::time::timeout(Duration::from_secs(60), stream.read_to_string(&mut text));
        read.await.expect("it was never closed").unwrap();
        text
    }

    #[tokio::test]
    async fn a_connection_is_closed_if_no_whole_request_comes() {
        let limits = ConnectionLimits {
            time_for_head: SOON,
            ..PATIENT
        };
        let address = start(limits, Router::new()).await;
        assert_eq!(heard(send(address, "").await).await, "");
        assert_eq!(heard(send(address, HALF_A_HEAD).await).await, "");
        assert!(heard(send(address, REQUEST).await).await.ends_with("hello"));
    }

    #[tokio::test]
    async fn a_client_that_does_not_read_its_answer_loses_its_place() {
        const SIZE: usize = 64 << 20;
        let limits = ConnectionLimits {
            count: 1,
            pause_in_answer: SOON,
            ..PATIENT
        };
        let large = Router::new().route("/large", get(async || vec![0_u8; SIZE]));
        let address = start(limits, large).await;
        let stalled = send(address, "GET /large HTTP/1.1\r\n\r\n").await;
        let next = heard(send(address, LAST_REQUEST).await).await;
        assert!(next.ends_with("hello") && heard(stalled).await.len() < SIZE);
    }

    #[tokio::test]
    async fn a_full_server_closes_idle_connections_and_finishes_the_busy_ones() {
        static RELEASE: Notify = Notify::const_new();
        let slow = get(async || {
            RELEASE.notified().await;
            "at last"
        });
        let address = start(PATIENT, Router::new().route("/slow", slow)).await;
        let busy = send(address, "GET /slow HTTP/1.1\r\n\r\n").await;
        let mut idle = Vec::new();
        for text in ["", HALF_A_HEAD, REQUEST] {
            idle.push(send(address, text).await);
        }
        let newcomer = heard(send(address, LAST_REQUEST).await).await;
        assert!(newcomer.ends_with("hello"));
        for stream in idle {
            heard(stream).await;
        }
        RELEASE.notify_one();
        assert!(heard(busy).await.ends_with("at last"));
    }
}
