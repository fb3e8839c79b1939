#include "agent/file/yaml_tree.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

constexpr size_t kMaxDepth = 32;
constexpr size_t kMaxNodes = 2'000'000;
constexpr size_t kMaxTextBytes = 64 << 20;

size_t IndentationAt(absl::string_view text, size_t place) {
  const size_t start = place == 0 ? 0 : text.rfind('\n', place - 1) + 1;
  return std::min(text.find_first_not_of(' ', start), text.size()) - start;
}

// Whether the line begins as a key does, or as a list's item that has one.
bool StartsWithKey(absl::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(" -{"), line.size()));
  const size_t end = line.find_first_of(": \n");
  return end > 0 && end < line.size() && absl::ascii_isalpha(line[0]) &&
         line[end] == ':' &&
         (end + 1 == line.size() || absl::ascii_isspace(line[end + 1]));
}

// Whether the scalar at `start` opens a quote that runs to the end of the file,
// which yaml-cpp allows, or over a line with a key.
bool SwallowsLines(absl::string_view text, size_t start) {
  // Past its anchor and tag.
  while (start < text.size() && (text[start] == '&' || text[start] == '!'))
    start = text.find_first_not_of(" \n", text.find_first_of(" \n", start));
  if (start >= text.size() || (text[start] != '"' && text[start] != '\''))
    return false;
  const char quote = text[start];
  std::optional<size_t> indentation;
  for (size_t at = start + 1; at < text.size(); ++at) {
    if (text[at] == '\n') {
      if (!indentation) indentation = IndentationAt(text, start);
      // A key may stand after the "- " of this line.
      if (IndentationAt(text, at + 1) <= *indentation + 2 &&
          StartsWithKey(text.substr(at + 1)))
        return true;
    }
    if (quote == '"' ? text[at] == '\\' : text.substr(at, 2) == "''") {
      ++at;
    } else if (text[at] == quote) {
      return false;
    }
  }
  return true;
}

// JSON writes a character beyond 16 bits as two escapes, and YAML as one.
std::string JoinSurrogates(const std::string& text) {
  const auto escape_at = [&](size_t at) {
    uint32_t code = 0;
    return at + 6 <= text.size() && text.compare(at, 2, "\\u") == 0 &&
                   absl::SimpleHexAtoi(text.substr(at + 2, 4), &code)
               ? code
               : 0;
  };
  std::string joined;
  for (size_t at = 0; at < text.size(); ++at) {
    if (escape_at(at) >> 10 == 0x36 && escape_at(at + 6) >> 10 == 0x37) {
      absl::StrAppendFormat(&joined, "\\U%08X",
                            0x10000 + ((escape_at(at) & 0x3FF) << 10 |
                                       (escape_at(at + 6) & 0x3FF)));
      at += 11;
      continue;
    }
    joined += text[at];
    if (text.compare(at, 2, "\\\\") == 0) joined += text[++at];
  }
  return joined;
}

// Throwing is the only way to stop yaml-cpp's parser; ParseYaml catches it.
class TreeBuilder : public YAML::EventHandler {
 public:
  // `text` must outlive this object.
  explicit TreeBuilder(const std::string& text) : text_(text) {}

  YamlNode TakeRoot() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& mark) override { mark_ = mark; }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    Add(Make(YamlNode::Kind::kNull, mark), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/,
                YAML::anchor_t anchor, const std::string& value) override {
    YamlNode node = Make(YamlNode::Kind::kScalar, mark);
    if (SwallowsLines(text_, mark.pos))
      Refuse("a quote that opens in this line is never closed");
    if (!IsUtf8(value)) Refuse("this text has an invalid escape");
    node.text = value;
    Add(std::move(node), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    mark_ = mark;
    const auto found = anchored_.find(anchor);
    if (found == anchored_.end()) Refuse("an alias cannot refer to itself");
    Count(found->second, open_.size());
    Add(found->second, YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/,
                       YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.emplace_back(Make(YamlNode::Kind::kList, mark), anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/,
                  YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.emplace_back(Make(YamlNode::Kind::kMap, mark), anchor);
  }
  void OnSequenceEnd() override { Close(); }
  void OnMapEnd() override { Close(); }

 private:
  [[noreturn]] void Refuse(const std::string& why) const {
    throw YAML::ParserException(mark_, why);
  }

  void Count(const YamlNode& node, size_t depth) {
    if (depth > kMaxDepth) Refuse("nesting is deeper than the limit of 32");
    text_bytes_ += node.text.size();
    if (++nodes_ > kMaxNodes || text_bytes_ > kMaxTextBytes) {
      Refuse(
          "with its aliases expanded, the file exceeds the limit of 2,000,000 "
          "values or 64 MiB of text");
    }
    for (const YamlNode& child : node.children) Count(child, depth + 1);
  }

  YamlNode Make(YamlNode::Kind kind, const YAML::Mark& mark) {
    mark_ = mark;
    YamlNode node{.kind = kind, .line = mark.line + 1};
    Count(node, open_.size());
    return node;
  }

  void Add(YamlNode node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      Count(node, open_.size());
      anchored_[anchor] = node;
    }
    if (!open_.empty()) {
      open_.back().first.children.push_back(std::move(node));
    } else if (node.kind != YamlNode::Kind::kNull) {
      if (root_.kind != YamlNode::Kind::kNull) {
        mark_.line = node.line - 1;
        Refuse("a second document starts here, but a file holds one game");
      }
      root_ = std::move(node);
    }
  }

  void Close() {
    auto [node, anchor] = std::move(open_.back());
    open_.pop_back();
    Add(std::move(node), anchor);
  }

  const std::string& text_;
  YamlNode root_;
  std::vector<std::pair<YamlNode, YAML::anchor_t>> open_;
  std::map<YAML::anchor_t, YamlNode> anchored_;
  YAML::Mark mark_;
  size_t nodes_ = 0, text_bytes_ = 0;
};

std::string LikelyFix(const std::string& text, const YAML::Exception& error) {
  const std::vector<absl::string_view> lines = absl::StrSplit(text, '\n');
  const absl::string_view line =
      lines[std::clamp<size_t>(error.mark.line, 0, lines.size() - 1)];
  if (absl::StrContains(line.substr(0, line.find_first_not_of(" \t")), '\t')) {
    return "; indent with spaces, not tabs";
  }
  if (const size_t scheme = line.find("://");
      line.find('?', scheme) != absl::string_view::npos) {
    return "; put a URL with a '?' in quotes";
  }
  if (absl::StartsWith(line, "```"))
    return "; remove the ``` lines around the game";
  if (absl::StrContains(error.msg, "escape")) {
    return "; put text with backslashes in 'single quotes'";
  }
  if (absl::StrContains(error.msg, "not found") ||
      absl::StrContains(error.msg, "illegal")) {
    return "; check indentation, brackets and quotes up to this line";
  }
  return "";
}

// yaml-cpp scans a whole run of brackets before it reports the first one.
absl::Status CheckBracketRuns(const std::string& text) {
  constexpr size_t kLongestRun = 1000;
  size_t run = 0;
  int line = 1;
  for (const char c : text) {
    if (c == '\n') ++line;
    if (c == ']' || c == '}') run = 0;
    if ((c == '[' || c == '{') && ++run > kLongestRun) {
      return BadInput(line, ": nesting is deeper than the limit of 32");
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<YamlNode> ParseYaml(const std::string& text) {
  constexpr int kMaxEmptyDocuments = 100;
  RETURN_IF_ERROR(CheckBracketRuns(text));
  std::istringstream stream(text);
  TreeBuilder builder(text);
  try {
    YAML::Parser parser(stream);
    // On a stray comma the parser yields empty documents without end.
    for (int count = 0; parser.HandleNextDocument(builder); ++count) {
      if (count > kMaxEmptyDocuments) {
        return BadInput("1: there is a stray ',' or '---' outside the game");
      }
    }
  } catch (const YAML::Exception& error) {
    if (absl::StrContains(error.msg, "invalid unicode")) {
      if (const std::string joined = JoinSurrogates(text); joined != text)
        return ParseYaml(joined);
    }
    return BadInput(std::max(error.mark.line + 1, 1), ": ",
                    Printable(error.msg, 200), LikelyFix(text, error));
  }
  return builder.TakeRoot();
}

}  // namespace nashd
