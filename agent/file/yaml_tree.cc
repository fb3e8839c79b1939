#include "agent/file/yaml_tree.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

constexpr size_t kMaxDepth = 32;
constexpr size_t kMaxNodes = 2'000'000;
constexpr size_t kMaxTextBytes = 64 << 20;

// Throwing is the only way to stop yaml-cpp's parser; ParseYaml catches it.
class TreeBuilder : public YAML::EventHandler {
 public:
  YamlNode TakeRoot() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& mark) override { mark_ = mark; }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    Add(Make(YamlNode::Kind::kNull, mark), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/,
                YAML::anchor_t anchor, const std::string& value) override {
    YamlNode node = Make(YamlNode::Kind::kScalar, mark);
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
  TreeBuilder builder;
  try {
    YAML::Parser parser(stream);
    // On a stray comma the parser yields empty documents without end.
    for (int count = 0; parser.HandleNextDocument(builder); ++count) {
      if (count > kMaxEmptyDocuments) {
        return BadInput("1: there is a stray ',' or '---' outside the game");
      }
    }
  } catch (const YAML::Exception& error) {
    return BadInput(std::max(error.mark.line + 1, 1), ": ",
                    Printable(error.msg, 200), LikelyFix(text, error));
  }
  return builder.TakeRoot();
}

}  // namespace nashd
