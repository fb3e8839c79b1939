#include "agent/game/address.h"

#include <arpa/inet.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

bool IsHostName(const std::string& host) {
  constexpr size_t kLongestName = 253;
  return !host.empty() && host.size() <= kLongestName &&
         std::all_of(host.begin(), host.end(), [](char c) {
           return absl::ascii_isalnum(c) || c == '.' || c == '-' || c == '_';
         });
}

}  // namespace

absl::StatusOr<Address> Address::Parse(const std::string& text) {
  const size_t colon = text.rfind(':');
  Address address{.host = text.substr(0, colon)};
  const bool is_bracketed =
      address.host.starts_with('[') && address.host.ends_with(']');
  if (is_bracketed) {
    address.host = address.host.substr(1, address.host.size() - 2);
  }
  if (colon == std::string::npos ||
      !(is_bracketed ? address.IsIpLiteral() : IsHostName(address.host)) ||
      !absl::SimpleAtoi(text.substr(colon + 1), &address.port) ||
      address.port < 1 || address.port > 65535) {
    return BadInput("'", Printable(text, 80),
                    "' is not an address; write HOST:PORT, such as "
                    "127.0.0.1:7101, with a port from 1 to 65535");
  }
  return address;
}

std::string Address::ToString() const {
  return absl::StrContains(host, ':') ? absl::StrCat("[", host, "]:", port)
                                      : absl::StrCat(host, ":", port);
}

bool Address::IsIpLiteral() const {
  in6_addr parsed{};
  return inet_pton(AF_INET, host.c_str(), &parsed) == 1 ||
         inet_pton(AF_INET6, host.c_str(), &parsed) == 1;
}

bool Address::IsLoopback() const {
  return absl::EqualsIgnoreCase(host, "localhost") || host == "::1" ||
         (IsIpLiteral() && host.starts_with("127."));
}

bool Address::IsWildcard() const { return host == "0.0.0.0" || host == "::"; }

absl::StatusOr<Url> Url::Parse(const std::string& text) {
  const absl::Status fault =
      BadInput("'", Printable(text, 80),
               "' is not a URL such as http://127.0.0.1:8000/cost");
  const bool is_https = absl::StartsWithIgnoreCase(text, "https://");
  if (!is_https && !absl::StartsWithIgnoreCase(text, "http://")) return fault;
  const size_t start = text.find("//") + 2;
  const size_t end = std::min(text.find_first_of("/?#", start), text.size());
  std::string server = text.substr(start, end - start);
  if (absl::StrContains(server, '@'))
    return BadInput(
        "a URL cannot hold a login; send one with headers, as Authorization");
  if (server.ends_with(']') || !absl::StrContains(server, ':'))
    server += is_https ? ":443" : ":80";
  const absl::StatusOr<Address> address = Address::Parse(server);
  if (!address.ok()) return fault;
  std::string path = text[end] == '/' ? "" : "/";
  for (const unsigned char c : text.substr(end, text.find('#') - end)) {
    path += absl::ascii_isgraph(c) ? std::string(1, c)
                                   : absl::StrFormat("%%%02X", c);
  }
  return Url{is_https, *address, path};
}

}  // namespace nashd
