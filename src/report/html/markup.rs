//! Pieces of HTML that every report uses.

pub const STYLE_SHEET: &str = include_str!("report.css");

const CONTENT_POLICY: &str =
    "default-src 'none';style-src 'unsafe-inline';script-src 'unsafe-inline'";

/// Keeps a user's text from being read as markup, in an element or in a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    // Writing to a string cannot fail.
    let _ = pulldown_cmark_escape::escape_html(&mut escaped, text);
    escaped
}

pub fn page(title: &str, subtitle: &str, body: &str) -> String {
    let (title, subtitle) = (escape(title), escape(subtitle));
    format!(
        "<!doctype html>\n<html lang=en><head><meta charset=utf-8>\n\
        <meta name=viewport content=\"width=device-width,initial-scale=1\">\n\
        <meta http-equiv=Content-Security-Policy content=\"{CONTENT_POLICY}\">\n\
        <title>{title}</title><style>\n{STYLE_SHEET}</style></head>\n\
        <body><header><h1>{title}</h1><p>{subtitle}</p></header>\n{body}\n</body></html>\n"
    )
}

/// Large figures side by side, each under its label.
pub fn key_figures<'a>(figures: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let mut html = String::from("<dl class=tiles>");
    for (label, figure) in figures {
        let (label, figure) = (escape(label), escape(&figure));
        html += &format!("<div><dt>{label}</dt><dd>{figure}</dd></div>");
    }
    html + "</dl>"
}
