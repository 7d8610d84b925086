//! A browser without JavaScript, and the pages that it gets.

use scraper::{ElementRef, Html, Selector};
use serde_json::Value;
use std::collections::{BTreeSet, VecDeque};
use ureq::Agent;
use ureq::http::{HeaderMap, Request};

/// It follows no redirects.
#[derive(Clone)]
pub struct Client {
    pub url: String,
    pub cookie: String,
    pub csrf: String,
    agent: Agent,
}

#[derive(Debug)]
pub struct Page {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
    pub body: String,
}

impl Client {
    pub fn new(url: &str) -> Self {
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(None);
        Self {
            url: url.to_owned(),
            cookie: String::new(),
            csrf: String::new(),
            agent: config.build().into(),
        }
    }

    #[track_caller]
    pub fn keep_session(&mut self, answer: &Page) {
        assert_eq!(answer.status, 303, "{}", answer.body);
        self.cookie = answer
            .header("set-cookie")
            .split(';')
            .next()
            .unwrap()
            .to_owned();
        self.csrf = self
            .page("/password")
            .attribute("input[name=csrf]", "value");
    }

    /// Fails only if there is no answer at all.
    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Result<Page, ureq::Error> {
        let mut request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url));
        for (name, value) in [("cookie", self.cookie.as_str())].iter().chain(headers) {
            request = request.header(*name, *value);
        }
        let (head, mut body) = match method {
            "GET" => self.agent.run(request.body(())?)?.into_parts(),
            _ => self.agent.run(request.body(body)?)?.into_parts(),
        };
        let bytes = body.read_to_vec()?;
        Ok(Page {
            status: head.status.as_u16(),
            headers: head.headers,
            body: String::from_utf8_lossy(&bytes).into_owned(),
            bytes,
        })
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Page {
        self.try_send(method, path, headers, body).unwrap()
    }

    pub fn get(&self, path: &str) -> Page {
        self.send("GET", path, &[], b"")
    }

    /// A page that must be there.
    #[track_caller]
    pub fn page(&self, path: &str) -> Page {
        let page = self.get(path);
        assert_eq!(page.status, 200, "{path}: {}", page.body);
        page
    }

    /// Posts these fields with the CSRF token. Of two with one name, the later holds.
    pub fn post(&self, path: &str, fields: &[(&str, &str)]) -> Page {
        let body = serde_urlencoded::to_string([&[("csrf", self.csrf.as_str())], fields].concat())
            .unwrap();
        self.send(
            "POST",
            path,
            &[("content-type", "application/x-www-form-urlencoded")],
            body.as_bytes(),
        )
    }

    /// Posts a form of `page` as a browser would, with `changes` typed into it.
    pub fn submit(&self, path: &str, page: &Page, form: &str, changes: &[(&str, &str)]) -> Page {
        let filled = page.fields(form);
        let filled: Vec<_> = filled
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()))
            .collect();
        self.post(path, &[&filled, changes].concat())
    }

    /// As [`Self::submit`], and again if the answer asks whether it is right.
    pub fn submit_and_confirm(
        &self,
        path: &str,
        page: &Page,
        form: &str,
        changes: &[(&str, &str)],
    ) -> Page {
        let answer = self.submit(path, page, form, changes);
        match answer.asks() {
            true => self.submit(path, &answer, "form:has([name=warned])", changes),
            false => answer,
        }
    }

    /// Follows one link of each shape, where a shape ignores ids and the values in a query.
    pub fn crawl(&self, start: &[&str], mut visit: impl FnMut(&str, &Page)) {
        let shape = |path: &str| {
            let (path, query) = path.split_once('?').unwrap_or((path, ""));
            let names = query.split('&').filter_map(|pair| pair.split('=').next());
            let path = match path.starts_with("/components/") && query.is_empty() {
                true => path.to_owned(),
                false => path.replace(char::is_numeric, ""),
            };
            format!("{path} {}", String::from_iter(names.take(3)))
        };
        let mut waiting = VecDeque::from_iter(start.iter().map(|it| it.to_string()));
        let mut seen = BTreeSet::new();
        while let Some(path) = waiting.pop_front() {
            let page = self.page(&path);
            if page.header("content-type").starts_with("text/html") {
                visit(&path, &page);
                let links = page.attributes("a[href^='/']", "href").into_iter();
                let links = links.map(|link| link.split('#').next().unwrap().to_owned());
                waiting.extend(links.filter(|link| seen.insert(shape(link))));
            }
        }
    }

    /// The page that an accepted form leads to.
    #[track_caller]
    pub fn follow(&self, answer: &Page) -> Page {
        assert_eq!(
            answer.status,
            303,
            "{}",
            answer.texts(".problems li, .lead").join(" ")
        );
        self.page(answer.header("location"))
    }

    pub fn api(&self, path: &str, token: &str, key: Option<&str>, body: &Value) -> Page {
        let bearer = format!("Bearer {}", token.trim());
        let mut headers = vec![
            ("authorization", bearer.as_str()),
            ("content-type", "application/json"),
        ];
        headers.extend(key.map(|key| ("idempotency-key", key)));
        self.send("POST", path, &headers, body.to_string().as_bytes())
    }
}

impl Page {
    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    /// Whether it shows warnings, which saving again accepts.
    pub fn asks(&self) -> bool {
        !self.texts("[name=warned]").is_empty()
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }

    /// The text of each element that `selector` finds, with its spaces folded.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        self.each(selector, |element| {
            let pieces = element
                .descendants()
                .map(|node| match node.value().as_element() {
                    Some(tag) if !["a", "strong", "span", "code"].contains(&tag.name()) => " ",
                    _ => node.value().as_text().map_or("", |text| &**text),
                });
            pieces
                .collect::<String>()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
        })
    }

    pub fn attributes(&self, selector: &str, name: &str) -> Vec<String> {
        self.each(selector, |element| {
            element.attr(name).unwrap_or_default().to_owned()
        })
    }

    #[track_caller]
    pub fn attribute(&self, selector: &str, name: &str) -> String {
        let first = self.attributes(selector, name).into_iter().next();
        first.unwrap_or_else(|| panic!("no {selector} in {}", self.body))
    }

    /// The page's main part says each of `phrases`.
    #[track_caller]
    pub fn says(&self, phrases: &[&str]) -> &Self {
        let text = self.texts("main").concat();
        for phrase in phrases {
            assert!(text.contains(phrase), "no {phrase:?} in: {text}");
        }
        self
    }

    /// The page's main part says none of `phrases`.
    #[track_caller]
    pub fn omits(&self, phrases: &[&str]) -> &Self {
        let text = self.texts("main").concat();
        for phrase in phrases {
            assert!(!text.contains(phrase), "{phrase:?} in: {text}");
        }
        self
    }

    /// What a browser would send for the form that `form` selects.
    pub fn fields(&self, form: &str) -> Vec<(String, String)> {
        let controls = format!("{form} input, {form} textarea, {form} select");
        let fields = self.each(&controls, |control| {
            let value = match (control.value().name(), control.attr("type")) {
                ("textarea", _) => control.text().collect(),
                ("select", _) => {
                    let chosen = control
                        .descendent_elements()
                        .find(|it| it.attr("selected").is_some());
                    chosen
                        .or(control.child_elements().next())?
                        .attr("value")?
                        .to_owned()
                }
                (_, Some("radio" | "checkbox")) if control.attr("checked").is_none() => {
                    return None;
                }
                _ => control.attr("value").unwrap_or_default().to_owned(),
            };
            Some((control.attr("name")?.to_owned(), value))
        });
        fields.into_iter().flatten().collect()
    }

    fn each<T>(&self, selector: &str, read: impl Fn(ElementRef) -> T) -> Vec<T> {
        Html::parse_document(&self.body)
            .select(&Selector::parse(selector).unwrap())
            .map(read)
            .collect()
    }
}
