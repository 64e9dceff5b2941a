//! The echo's JSON. It borrows from the request wherever it can.
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::time::SystemTime;

use hyper::header::{HeaderMap, CONTENT_TYPE, COOKIE};
use hyper::http::request::Parts;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

#[derive(Serialize)]
pub struct Echo<'a> {
    method: &'a str,
    path: &'a str,
    query_string: &'a str,
    query: BTreeMap<Cow<'a, str>, Values<'a>>,
    headers: BTreeMap<&'a str, Cow<'a, str>>,
    cookies: BTreeMap<&'a str, &'a str>,
    client_ip: &'a str,
    peer_ip: &'a str,
    #[serde(serialize_with = "rfc3339")]
    timestamp: SystemTime,
    body_bytes: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    body_text: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    body_base64: Option<String>,
    /// Checked and then copied as it was sent, as wirebin does, so that numbers keep their digits.
    #[serde(skip_serializing_if = "Option::is_none")]
    body_json: Option<&'a RawValue>,
}

impl<'a> Echo<'a> {
    pub fn new(head: &'a Parts, body: &'a [u8], peer_ip: &'a str) -> Self {
        let header = |name: &str| head.headers.get(name).and_then(|value| value.to_str().ok());
        let query_string = head.uri.query().unwrap_or("");
        let forwarded_for = header("x-forwarded-for").and_then(|list| list.split(',').next());
        let is_json = header(CONTENT_TYPE.as_str()).map_or(false, |media_type| media_type.contains("json"));
        let text = as_text(body);
        Echo {
            method: head.method.as_str(),
            path: head.uri.path(),
            query_string,
            query: parse_query(query_string),
            headers: join_headers(&head.headers),
            cookies: parse_cookies(header(COOKIE.as_str()).unwrap_or("")),
            client_ip: forwarded_for.map_or(peer_ip, str::trim),
            peer_ip,
            timestamp: SystemTime::now(),
            body_bytes: body.len(),
            body_text: text.filter(|text| !text.is_empty()),
            body_base64: text.is_none().then(|| base64::encode(body)),
            body_json: text.filter(|_| is_json).and_then(|text| serde_json::from_str(text).ok()),
        }
    }
}

/// The values of one query parameter: a string, or an array if it is repeated.
#[derive(Default)]
struct Values<'a>(Vec<Cow<'a, str>>);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.as_slice() {
            [only] => only.serialize(serializer),
            all => all.serialize(serializer),
        }
    }
}

fn rfc3339<S: Serializer>(time: &SystemTime, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&humantime::format_rfc3339_millis(*time))
}

/// The body as text, if it is UTF-8 with no control characters but tabs and line ends.
fn as_text(body: &[u8]) -> Option<&str> {
    let text = std::str::from_utf8(body).ok()?;
    let is_c0 = |byte: u8| (byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r')) || byte == 0x7f;
    // A fold has no early exit, which lets the compiler use vector instructions.
    let has_c0 = body.iter().fold(false, |found, &byte| found | is_c0(byte));
    let has_control = has_c0 || (!text.is_ascii() && text.contains(|c| ('\u{80}'..='\u{9f}').contains(&c)));
    (!has_control).then(|| text)
}

fn parse_query(query_string: &str) -> BTreeMap<Cow<'_, str>, Values<'_>> {
    let mut query = BTreeMap::<_, Values>::new();
    for (name, value) in form_urlencoded::parse(query_string.as_bytes()) {
        query.entry(name).or_default().0.push(value);
    }
    query
}

fn parse_cookies(header: &str) -> BTreeMap<&str, &str> {
    header.split(';').filter_map(|pair| pair.trim().split_once('=')).collect()
}

/// Sorted by name, with the values of a repeated header joined by commas.
fn join_headers(headers: &HeaderMap) -> BTreeMap<&str, Cow<'_, str>> {
    let mut joined = BTreeMap::<_, Cow<str>>::new();
    for (name, value) in headers {
        let value = String::from_utf8_lossy(value.as_bytes());
        joined
            .entry(name.as_str())
            .and_modify(|earlier| earlier.to_mut().extend([", ", &value]))
            .or_insert(value);
    }
    joined
}
