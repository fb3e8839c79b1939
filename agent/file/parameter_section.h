#ifndef AGENT_FILE_PARAMETER_SECTION_H_
#define AGENT_FILE_PARAMETER_SECTION_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "agent/file/field.h"
#include "agent/file/table.h"
#include "agent/formula/syntax.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// What a member of a family puts in place of "{i}"; other players have none.
using Member = std::optional<int>;

std::string ForMember(const std::string& text, Member member);

// The parameters of a game file. A table is opened only for a formula that
// needs it, since the others' tables may well be on other machines.
class ParameterReader {
 public:
  // Tables are beside the game file at `path`.
  explicit ParameterReader(const std::string& path);

  absl::Status ReadShared(const Field& field);
  // The game's parameters and, over them, those in `own`, which may be null.
  // Lists that `formulas` do not mention are left without values.
  absl::StatusOr<std::vector<local::Cost::Parameter>> For(
      const std::vector<Syntax>& formulas, const Field* own, Member member);
  // Those that were opened.
  std::vector<std::string> TablePaths() const;

 private:
  struct Source {
    // As formulas write its name.
    std::string written;
    local::Cost::Parameter parameter;
    // Of a column.
    std::optional<Field> field;
    std::string csv;
    Table::Selection selection;
  };
  using Sources = std::map<std::string, Source>;

  static absl::Status ReadSources(const Field& field, Sources& sources);
  static absl::Status ReadColumn(const Field& field, Source& source);
  absl::StatusOr<std::vector<double>> Load(const Source& source, Member member);

  std::string folder_;
  Sources shared_;
  std::map<std::string, Table> tables_;
  // By file and selection.
  std::map<std::pair<std::string, Table::Selection>, std::vector<double>>
      columns_;
  size_t numbers_ = 0, unused_ = 0;
};

}  // namespace nashd

#endif  // AGENT_FILE_PARAMETER_SECTION_H_
