#ifndef AGENT_FORMULA_PROGRAM_H_
#define AGENT_FORMULA_PROGRAM_H_

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "agent/formula/syntax.h"

namespace nashd {

// How often a value changes.
enum class Pace { kNever, kPerRequest, kPerAction };

// What a name stands for.
struct Meaning {
  int size = 1;
  Pace pace = Pace::kNever;
  // Its components, if they never change.
  std::vector<double> values;
};
// Gets an index into the syntax's names. Its errors need no place.
using Dictionary = std::function<absl::StatusOr<Meaning>(int)>;

// A formula as steps on one array of numbers, with all sizes checked and all
// that never changes worked out.
struct Program {
  // A run of the array.
  struct Value {
    int offset = 0, size = 1;
    Pace pace = Pace::kNever;
  };
  struct Step {
    Operation operation;
    Value result;
    std::array<Value, 3> arguments;
    size_t place = 0;
  };
  // A comparison that nothing else is applied to.
  struct Demand {
    Operation operation;
    Value left, right;
    size_t place = 0;
  };

  // Errors are BadInput, with the place.
  static absl::StatusOr<Program> Compile(const Syntax& syntax,
                                         const Dictionary& dictionary);

  std::vector<double> numbers;
  // By name.
  std::vector<Value> names;
  std::vector<Step> steps;
  Value result;
  // None unless the whole formula is a comparison, or a chain of two.
  std::vector<Demand> demands;
};

// NaN in any argument that counts gives NaN.
void CarryOut(const Program::Step& step, double* numbers);

}  // namespace nashd

#endif  // AGENT_FORMULA_PROGRAM_H_
