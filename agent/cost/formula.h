#ifndef AGENT_COST_FORMULA_H_
#define AGENT_COST_FORMULA_H_

#include <memory>
#include <string>
#include <vector>

#include "agent/base/status.h"

namespace mu {
class Parser;
}

namespace nashd {

// What all formulas share.
bool IsNamePart(char c);
// With typographic operators, and "**", spelt as the parsers expect.
std::string WithPlainSymbols(const std::string& formula);
// BadInput that quotes the formula around the offset `at`.
absl::Status FaultNear(const std::string& formula, size_t at,
                       const std::string& cause);

// An arithmetic formula over named variables.
class Formula {
 public:
  // Refuses, with the place and a likely fix, all that is not plain arithmetic.
  static absl::StatusOr<std::unique_ptr<Formula>> Parse(
      const std::string& text);
  ~Formula();

  const std::vector<std::string>& variables() const { return variables_; }
  void Set(size_t variable, double value) { values_[variable] = value; }
  // NaN or infinite where the formula is undefined.
  double Evaluate() const;

 private:
  Formula();

  std::vector<std::string> variables_;
  std::vector<double> values_;
  std::unique_ptr<mu::Parser> parser_;
};

}  // namespace nashd

#endif  // AGENT_COST_FORMULA_H_
