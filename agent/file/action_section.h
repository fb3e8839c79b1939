#ifndef AGENT_FILE_ACTION_SECTION_H_
#define AGENT_FILE_ACTION_SECTION_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "agent/file/game_file.h"
#include "agent/file/parameter_section.h"
#include "agent/game/variable.h"

namespace nashd {

// A player's `action`. It is read in two steps, since its formulas decide which
// tables are opened.
class ActionReader {
 public:
  // `key` is its path in `file`, which notes its lines and must outlive the
  // result.
  static absl::StatusOr<ActionReader> Open(const Field& field,
                                           const std::string& key,
                                           Member member, GameFile& file);

  // If so, only the player itself can work out its bounds.
  bool is_private() const { return !parts_.empty() || !formulas_.empty(); }
  // Those of bounds, starts and sums.
  const std::vector<Syntax>& formulas() const { return formulas_; }

  // Gives `cost` the constraints and the net.
  absl::Status ReadFormulas(local::Cost& cost) const;
  // `cost` must have its parameters by now, and gets the parts.
  absl::StatusOr<v1::ActionSet> ReadSet(const std::string& player,
                                        local::Cost& cost) const;

 private:
  struct Part {
    std::string name;
    Field field;
    Fields fields;
  };
  // By key, as written: a number stands for all components.
  using Values = std::map<std::string, std::vector<double>>;

  ActionReader(Member member, const GameFile& file)
      : member_(member), file_(&file) {}

  std::string OriginOf(const Field& field) const;
  std::optional<Syntax> FormulaIn(const Field& field) const;
  void NoteFormulas(const Fields& fields);
  absl::Status OpenParts(const Field& field);
  absl::Status ReadConstraints(const Fields& fields, local::Cost& cost) const;
  // Sets `size` if it is a list, which must be of any size that is set already.
  absl::StatusOr<std::vector<double>> Evaluate(
      const Field& field, const ParameterMap& parameters,
      std::optional<size_t>& size) const;
  absl::StatusOr<Values> ReadValues(const Fields& fields,
                                    const ParameterMap& parameters,
                                    std::optional<size_t>& size) const;
  absl::Status Narrow(const ActionSet& implied, v1::ActionSet& action) const;

  Member member_;
  const GameFile* file_;
  Fields fields_;
  std::vector<Part> parts_;
  std::vector<Syntax> formulas_;
};

}  // namespace nashd

#endif  // AGENT_FILE_ACTION_SECTION_H_
