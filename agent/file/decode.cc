#include "agent/file/decode.h"

#include <iconv.h>

#include <cstdint>

#include "absl/strings/str_replace.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

// Without a byte-order mark, wide encodings show in the zero bytes of the first
// character, which YAML makes an ASCII one.
const char* GuessEncoding(const std::string& bytes) {
  using std::string_literals::operator""s;
  if (bytes.starts_with("\xFF\xFE\0\0"s)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"s)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() >= 2 && bytes[0] == 0) return "UTF-16BE";
  if (bytes.size() >= 2 && bytes[1] == 0) return "UTF-16LE";
  return IsUtf8(bytes) ? nullptr : "WINDOWS-1252";
}

absl::StatusOr<std::string> ToUtf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return BadInput("this system cannot read ", encoding, "; save as UTF-8");
  }
  std::string text(bytes.size() * 3, '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size(), out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) {
    return BadInput("the file is neither UTF-8 nor valid ", encoding,
                    " (see byte ", bytes.size() - in_left,
                    "); save it as UTF-8");
  }
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

absl::StatusOr<std::string> DecodeText(std::string bytes) {
  if (const char* encoding = GuessEncoding(bytes)) {
    ASSIGN_OR_RETURN(bytes, ToUtf8(std::move(bytes), encoding));
  }
  if (bytes.find('\0') != std::string::npos) {
    return BadInput("this is not a text file");
  }
  while (bytes.ends_with('\x1A')) bytes.pop_back();  // DOS's end-of-file mark.
  // No-break spaces come with text pasted from a web page.
  return absl::StrReplaceAll(
      bytes,
      {{"\xEF\xBB\xBF", ""}, {"\r\n", "\n"}, {"\r", "\n"}, {"\xC2\xA0", " "}});
}

}  // namespace nashd
