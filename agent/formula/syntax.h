#ifndef AGENT_FORMULA_SYNTAX_H_
#define AGENT_FORMULA_SYNTAX_H_

#include <cstdint>
#include <string>
#include <vector>

#include "agent/base/status.h"

namespace nashd {

enum class Operation : uint8_t {
  kNumber,
  kName,
  // Per component.
  kNegate,
  kAbs,
  kExp,
  kLog,
  kSqrt,
  kSin,
  kCos,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kPower,
  kMin,
  kMax,
  kIf,
  kLess,
  kAtMost,
  kGreater,
  kAtLeast,
  kEqual,
  // Across components.
  kSum,
  kMean,
  kLeast,
  kGreatest,
  kCumsum,
  kDiff,
  kLag,
  kDecay,
  kSlice,
};

inline bool IsComparison(Operation operation) {
  return operation >= Operation::kLess && operation <= Operation::kEqual;
}

// A formula as it was written. Its names have no meaning or size yet.
struct Syntax {
  static constexpr size_t kMaxBytes = 1 << 20, kMaxNesting = 10'000;

  struct Node {
    Operation operation = Operation::kNumber;
    // How many of the values before it it takes.
    int arguments = 0;
    // Its offset in `text`.
    size_t place = 0;
    double number = 0;
    // An index into `names`.
    int name = 0;
    // Of a comparison: its left side is the right one of the comparison before.
    bool is_chained = false;
  };

  // Errors are BadInput, with the place and a likely fix.
  static absl::StatusOr<Syntax> Parse(const std::string& formula);

  // BadInput that quotes the formula around the offset `place`.
  absl::Status Fault(size_t place, const std::string& cause) const;

  // With typographic operators spelt in ASCII.
  std::string text;
  // In postfix order, so that nothing needs to recurse.
  std::vector<Node> nodes;
  // Each once.
  std::vector<std::string> names;
  // Whether it has anything but arithmetic on single numbers.
  bool needs_vectors = false;
};

}  // namespace nashd

#endif  // AGENT_FORMULA_SYNTAX_H_
