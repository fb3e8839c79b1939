#include "agent/base/text.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/time/time.h"

namespace nashd {
namespace {

// The length of the UTF-8 character that starts `text`, or 0 if it is invalid.
size_t CharacterLength(absl::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < length) return 0;
  uint32_t code = lead & (0xFF >> (length + 1));
  for (size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3F);
  }
  constexpr std::array<uint32_t, 5> kSmallest = {0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code < kSmallest[length] || code > 0x10FFFF || is_surrogate ? 0
                                                                     : length;
}

size_t EditDistance(absl::string_view a, absl::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= b.size(); ++j) {
      const bool same =
          absl::ascii_tolower(letter) == absl::ascii_tolower(b[j - 1]);
      const size_t best =
          std::min({row[j] + 1, row[j - 1] + 1, diagonal + (same ? 0 : 1)});
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row.back();
}

}  // namespace

std::string ExactText(double value) {
  std::array<char, 32> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::string TimeText(int64_t milliseconds) {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ",
                          absl::FromUnixMillis(milliseconds),
                          absl::UTCTimeZone());
}

std::string AgeText(double seconds) {
  const double minutes = std::floor(seconds / 60);
  return minutes < 1     ? "under a minute"
         : minutes < 120 ? absl::StrCat(minutes, " min")
         : minutes < 48 * 60
             ? absl::StrCat(std::floor(minutes / 60), " h")
             : absl::StrCat(std::floor(minutes / (24 * 60)), " days");
}

bool IsUtf8(absl::string_view text) {
  while (!text.empty()) {
    const size_t length = CharacterLength(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string Printable(absl::string_view text, size_t max_bytes) {
  std::string shown;
  while (!text.empty() && shown.size() < max_bytes) {
    const size_t length = CharacterLength(text);
    if (length > 0 && (text[0] == '\n' || !absl::ascii_iscntrl(text[0]))) {
      shown.append(text.data(), length);
    } else if (text[0] != '\r') {
      shown += text[0] == '\t' ? ' ' : '?';
    }
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return text.empty() ? shown : shown + "...";
}

std::string DidYouMean(absl::string_view word,
                       const std::vector<std::string>& known) {
  constexpr size_t kLongestWord = 100;
  if (word.size() > kLongestWord) return "";
  const std::string* closest = nullptr;
  size_t least = std::min(word.size(), word.size() / 3 + 2);
  for (const std::string& candidate : known) {
    if (const size_t edits = EditDistance(word, candidate); edits < least) {
      least = edits;
      closest = &candidate;
    }
  }
  return closest ? absl::StrCat("; did you mean '", *closest, "'?") : "";
}

std::string ShortList(const std::vector<std::string>& items) {
  constexpr int kShown = 8;
  if (items.size() <= kShown) return absl::StrJoin(items, ", ");
  return absl::StrCat(
      absl::StrJoin(items.begin(), items.begin() + kShown, ", "), " and ",
      items.size() - kShown, " more");
}

uint32_t Crc32(absl::string_view bytes, uint32_t before) {
  if (bytes.empty()) return before;  // zlib takes a null buffer for a reset.
  return crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()),
                 bytes.size());
}

}  // namespace nashd
