//! The benchmark's Rust peer: wirebin's echo on hyper, on one thread, listening on loopback at $PORT.
//! It has the fields that the benchmark's requests bring out, and no limits, timeouts or warnings.
mod echo;

use std::convert::Infallible;
use std::error::Error;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use hyper::header::{HeaderValue, ACCESS_CONTROL_ALLOW_ORIGIN, CONTENT_TYPE};
use hyper::server::conn::AddrStream;
use hyper::service::{make_service_fn, service_fn};
use hyper::{Body, Request, Response, Server};

use echo::Echo;

type Failure = Box<dyn Error + Send + Sync>;

async fn answer(request: Request<Body>, peer_ip: Arc<str>) -> Result<Response<Body>, Failure> {
    let (head, body) = request.into_parts();
    let body = hyper::body::to_bytes(body).await?;

    // Room for the body twice, as text and as JSON, so that the buffer seldom has to grow.
    let mut json = Vec::with_capacity(1024 + 2 * body.len());
    serde_json::to_writer(&mut json, &Echo::new(&head, &body, &peer_ip))?;
    json.push(b'\n');

    let mut response = Response::new(Body::from(json));
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    headers.insert(ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    Ok(response)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Failure> {
    let port = std::env::var("PORT").map_err(|_| "PORT: expected a port")?.parse()?;
    let service = make_service_fn(|connection: &AddrStream| {
        let peer_ip: Arc<str> = connection.remote_addr().ip().to_string().into();
        async move { Ok::<_, Infallible>(service_fn(move |request| answer(request, peer_ip.clone()))) }
    });
    let address = SocketAddr::from((Ipv4Addr::LOCALHOST, port));
    Ok(Server::try_bind(&address)?.tcp_nodelay(true).serve(service).await?)
}
