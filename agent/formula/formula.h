#ifndef AGENT_FORMULA_FORMULA_H_
#define AGENT_FORMULA_FORMULA_H_

#include <span>
#include <vector>

#include "agent/formula/program.h"

namespace nashd {

// A formula that is ready to be evaluated.
class Formula {
 public:
  // Errors are BadInput, also if it does not come out as one number.
  static absl::StatusOr<Formula> Compile(const Syntax& syntax,
                                         const Dictionary& dictionary);

  // Of any size.
  static absl::StatusOr<Formula> CompileVector(const Syntax& syntax,
                                               const Dictionary& dictionary);

  // Where to put the value of a name that changes.
  std::span<double> Input(int name) {
    return std::span(program_.numbers)
        .subspan(program_.names[name].offset, program_.names[name].size);
  }
  // To be called once those that change per request are in.
  void BeginRequest();
  // Its first component: NaN or infinite where the formula is undefined.
  double Evaluate();
  // All components, as last evaluated.
  std::span<const double> Result() const {
    return std::span(program_.numbers)
        .subspan(program_.result.offset, program_.result.size);
  }

 private:
  explicit Formula(Program program);

  // Its steps per request come first.
  Program program_;
  size_t steps_per_request_ = 0;
};

}  // namespace nashd

#endif  // AGENT_FORMULA_FORMULA_H_
