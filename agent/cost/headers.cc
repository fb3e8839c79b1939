#include "agent/cost/headers.h"

#include <algorithm>
#include <array>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "agent/base/file.h"

namespace nashd {
namespace {

constexpr size_t kMaxHeaderBytes = 1 << 20;
// Hiding anything shorter would garble a message, and keep no secret.
constexpr size_t kShortestSecret = 4;

absl::StatusOr<std::string> ValueOfHeader(const local::Cost::Header& header,
                                          const std::string& folder) {
  if (header.has_file())
    return ReadFile(std::filesystem::path(folder) / header.file(),
                    kMaxHeaderBytes);
  if (!header.has_env()) return header.text();
  if (const char* value = std::getenv(header.env().c_str())) return value;
  return BadInput("the variable ", header.env(), " is not set");
}

// How much of the start of `text` spells `secret`, with any characters escaped
// as URLs or JSON do; 0 if it does not.
size_t SpellingLength(absl::string_view text, const std::string& secret) {
  size_t length = 0;
  for (const char c : secret) {
    const absl::string_view rest = text.substr(length);
    const std::string code =
        absl::StrFormat("%02x", static_cast<unsigned char>(c));
    const std::array<std::string, 4> forms = {
        "%" + code, "\\u00" + code, std::string{'\\', c}, std::string{c}};
    const auto form = std::ranges::find_if(forms, [&](const std::string& each) {
      return absl::StartsWithIgnoreCase(rest, each);
    });
    if (form == forms.end()) return 0;
    length += form->size();
  }
  return length;
}

}  // namespace

absl::StatusOr<Headers> ReadHeaders(const local::Cost& cost) {
  Headers headers;
  for (const local::Cost::Header& header : cost.headers()) {
    const std::string key = absl::StrCat(cost.is_payoff() ? "payoff" : "cost",
                                         ".headers.", header.name(), ": ");
    const absl::StatusOr<std::string> read =
        ValueOfHeader(header, cost.folder());
    if (!read.ok()) return BadInput(key, read.status().message());
    const absl::string_view value =
        absl::StripAsciiWhitespace(absl::StripPrefix(*read, "\xEF\xBB\xBF"));
    if (value.empty() || std::ranges::any_of(value, absl::ascii_iscntrl))
      return BadInput(key, "the value must be one line of text");
    headers.emplace_back(header.name(), value);
  }
  return headers;
}

std::string WithoutSecrets(std::string text, const Headers& headers) {
  for (const auto& [name, value] : headers) {
    // The last word is the token after a scheme such as Bearer.
    for (const std::string& secret :
         {value, value.substr(value.rfind(' ') + 1)}) {
      for (size_t at = 0; at < text.size() && secret.size() >= kShortestSecret;
           ++at) {
        const size_t length =
            SpellingLength(absl::string_view(text).substr(at), secret);
        if (length == 0) continue;
        text.replace(at, length, "[" + name + "]");
        at += name.size() + 1;
      }
    }
  }
  return text;
}

}  // namespace nashd
