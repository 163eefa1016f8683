//! The file that lists a cluster's processes.

use super::Fault;

/// The address of each process, by its number. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hosts(Vec<String>);

impl Hosts {
    /// Reads one `host:port` a line. Blank lines are passed over, and `#` starts a comment.
    pub fn parse(file: &str, text: &str) -> Result<Self, Fault> {
        let mut addresses: Vec<String> = Vec::new();
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let address = line.split('#').next().unwrap_or_default().trim();
            let refuse = |cause: &str| {
                let start: String = address.chars().take(80).collect();
                Err(Fault::new(format_args!(
                    "{file}:{number}: `{start}` {cause}"
                )))
            };
            if address.is_empty() {
                continue;
            } else if !is_address(address) {
                return refuse(
                    "is not a host and a port\n  help: write one process a line, as `10.0.0.1:2101`",
                );
            } else if addresses.iter().any(|earlier| earlier == address) {
                return refuse("is listed twice\n  help: give each process a port of its own");
            }
            addresses.push(address.to_owned());
        }
        if addresses.is_empty() {
            return Err(Fault::new(format_args!(
                "{file}: it lists no process\n  help: write one a line, as `10.0.0.1:2101`"
            )));
        }
        Ok(Self(addresses))
    }

    /// The addresses, in order.
    pub fn addresses(&self) -> &[String] {
        &self.0
    }

    /// What messages call a process.
    pub(super) fn name(&self, process: usize) -> String {
        format!("process {process} ({})", self.0[process])
    }
}

fn is_address(text: &str) -> bool {
    text.rsplit_once(':').is_some_and(|(host, port)| {
        let is_name = |c: char| c.is_alphanumeric() || matches!(c, '.' | '-' | '_');
        let is_host = (!host.is_empty() && host.chars().all(is_name))
            || text.parse::<std::net::SocketAddr>().is_ok();
        is_host && port.parse::<std::num::NonZeroU16>().is_ok()
    })
}
