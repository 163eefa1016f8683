//! The files of the page, embedded.

use crate::reply::{self, Reply};

const SCRIPT: &str = "text/javascript; charset=utf-8";

/// The file at a path, if there is one.
pub(crate) fn file(path: &str) -> Option<Reply> {
    let (media_type, text) = match path {
        "/" => (
            "text/html; charset=utf-8",
            include_str!("../page/index.html"),
        ),
        "/page/style.css" => ("text/css; charset=utf-8", include_str!("../page/style.css")),
        "/page/icon.svg" => ("image/svg+xml", include_str!("../page/icon.svg")),
        "/page/main.js" => (SCRIPT, include_str!("../page/main.js")),
        "/page/classes.js" => (SCRIPT, include_str!("../page/classes.js")),
        "/page/common.js" => (SCRIPT, include_str!("../page/common.js")),
        "/page/query.js" => (SCRIPT, include_str!("../page/query.js")),
        "/page/resource.js" => (SCRIPT, include_str!("../page/resource.js")),
        _ => return None,
    };
    Some(reply::content(media_type, text))
}
