#ifndef AGENT_FILE_YAML_TREE_H_
#define AGENT_FILE_YAML_TREE_H_

#include <string>
#include <vector>

#include "agent/base/status.h"

namespace nashd {

// YAML as it was written: scalars are still text, and repeated keys are kept.
struct YamlNode {
  enum class Kind { kNull, kScalar, kList, kMap };

  Kind kind = Kind::kNull;
  int line = 1;
  std::string text;
  // A list's items, or a map's keys and values in turn.
  std::vector<YamlNode> children;
};

// Parses one document and expands its aliases, within limits on nesting and
// size. Messages start with "LINE: ".
absl::StatusOr<YamlNode> ParseYaml(const std::string& text);

}  // namespace nashd

#endif  // AGENT_FILE_YAML_TREE_H_
