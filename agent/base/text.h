#ifndef AGENT_BASE_TEXT_H_
#define AGENT_BASE_TEXT_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace nashd {

// The shortest text that reads back as exactly `value`.
std::string ExactText(double value);

// Milliseconds since 1970, in RFC 3339.
std::string TimeText(int64_t milliseconds);

// Coarsely, as in "under a minute" or "3 h".
std::string AgeText(double seconds);

bool IsUtf8(absl::string_view text);

// `text` made safe to show and to send: valid UTF-8 with no control characters
// but line feeds, and cut with "..." after `max_bytes`.
std::string Printable(absl::string_view text, size_t max_bytes);

// "; did you mean 'NAME'?" for the closest of `known`, or "" if none is close.
std::string DidYouMean(absl::string_view word,
                       const std::vector<std::string>& known);

// "a, b, c and 4 more".
std::string ShortList(const std::vector<std::string>& items);

// The CRC-32 of `bytes`, continuing from that of the bytes before them.
uint32_t Crc32(absl::string_view bytes, uint32_t before = 0);

}  // namespace nashd

#endif  // AGENT_BASE_TEXT_H_
