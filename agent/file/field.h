#ifndef AGENT_FILE_FIELD_H_
#define AGENT_FILE_FIELD_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/file/yaml_tree.h"

namespace nashd {

class Field;
using Fields = std::map<std::string, Field>;

// A value in a game file, read strictly and with the user's spelling in mind.
// Messages have the form "LINE: KEY: cause; likely fix", where line 0 is left
// out.
class Field {
 public:
  // `node` must outlive this object.
  Field(const YamlNode& node, std::string key)
      : node_(&node), key_(std::move(key)), line_(node.line) {}

  // The line of its key, if it has one.
  int line() const { return line_; }
  bool is_list() const { return node_->kind == YamlNode::Kind::kList; }
  bool is_map() const { return node_->kind == YamlNode::Kind::kMap; }

  template <typename... Parts>
  absl::Status Fault(const Parts&... parts) const {
    return BadInput(line_ > 0 ? absl::StrCat(line_, ": ") : "", key_,
                    key_.empty() ? "" : ": ", parts...);
  }

  absl::StatusOr<std::string> Text() const;
  // Finite. May be a fraction, such as 1/3.
  absl::StatusOr<double> Number() const;
  // A whole number in any notation, such as 1e4.
  absl::StatusOr<int64_t> Count(int64_t least, int64_t most) const;
  // A positive duration such as 90s, 1h30m or 7d; a bare number is seconds.
  absl::StatusOr<double> Seconds() const;
  // Likewise, but it may be zero or negative.
  absl::StatusOr<double> Instant() const;
  // Which of `words` it is, whatever the letter case.
  absl::StatusOr<int> Keyword(const std::vector<std::string>& words) const;
  // A list of arguments, or one string split as a shell would.
  absl::StatusOr<std::vector<std::string>> CommandLine() const;

  absl::StatusOr<std::vector<Field>> Items() const;
  // A list of numbers, or a single one.
  absl::StatusOr<std::vector<double>> Numbers() const;
  // A map with keys of the user's choosing, in file order.
  absl::StatusOr<std::vector<std::pair<std::string, Field>>> Entries() const;
  // A map whose keys are among `known`, in any letter case, and include the
  // first `required` of them.
  absl::StatusOr<Fields> Keys(const std::vector<std::string>& known,
                              int required = 0) const;

 private:
  const YamlNode* node_;
  std::string key_;
  int line_;
};

// The field under `key`, or null.
inline const Field* Find(const Fields& fields, const std::string& key) {
  const auto found = fields.find(key);
  return found == fields.end() ? nullptr : &found->second;
}

}  // namespace nashd

#endif  // AGENT_FILE_FIELD_H_
