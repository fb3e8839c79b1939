#include <algorithm>
#include <cmath>
#include <optional>

#include "agent/formula/program.h"

namespace nashd {
namespace {

constexpr size_t kMaxNumbers = 4'000'000;

class Compiler {
 public:
  using Value = Program::Value;

  Compiler(const Syntax& syntax, const Dictionary& dictionary)
      : syntax_(syntax), dictionary_(dictionary) {}

  absl::StatusOr<Program> Run() {
    for (const Syntax::Node& node : syntax_.nodes) {
      place_ = node.place;
      const std::vector<Entry> taken(stack_.end() - node.arguments,
                                     stack_.end());
      stack_.resize(stack_.size() - node.arguments);
      ASSIGN_OR_RETURN(stack_.emplace_back(), Apply(node, taken));
      if (program_.numbers.size() > kMaxNumbers) return TooLarge();
    }
    program_.result = stack_[0].value;
    program_.demands = stack_[0].demands;
    return std::move(program_);
  }

 private:
  struct Entry {
    Value value;
    std::vector<Program::Demand> demands;
  };

  absl::Status Fault(const std::string& cause) const {
    return syntax_.Fault(place_, cause);
  }
  absl::Status TooLarge() const {
    return Fault(
        "the formula computes more than the limit of 4,000,000 numbers");
  }

  Value Allot(int size, Pace pace) {
    const Value value{static_cast<int>(program_.numbers.size()), size, pace};
    program_.numbers.resize(program_.numbers.size() + size);
    return value;
  }

  absl::StatusOr<Entry> Apply(const Syntax::Node& node,
                              const std::vector<Entry>& taken) {
    std::vector<Value> arguments;
    arguments.reserve(taken.size());
    for (const Entry& entry : taken) arguments.push_back(entry.value);
    if (IsComparison(node.operation))
      return Compare(node, taken[0], arguments[1]);
    ASSIGN_OR_RETURN(const Value value, Compute(node, arguments));
    return Entry{value};
  }

  absl::StatusOr<Value> Compute(const Syntax::Node& node,
                                const std::vector<Value>& arguments) {
    using enum Operation;
    switch (node.operation) {
      case kNumber: {
        const Value value = Allot(1, Pace::kNever);
        program_.numbers.back() = node.number;
        return value;
      }
      case kName:
        return Named(node.name);
      case kSlice:
        return Slice(arguments);
      case kSum:
      case kMean:
      case kLeast:
      case kGreatest:
        return Emit(node.operation, 1, arguments);
      case kDiff:
        if (arguments[0].size < 2)
          return Fault("diff needs at least two components");
        return Emit(kDiff, arguments[0].size - 1, arguments);
      case kLag:
        return Lag(arguments);
      case kMin:
      case kMax: {
        Value extreme = arguments[0];
        for (size_t k = 1; k < arguments.size(); ++k) {
          ASSIGN_OR_RETURN(
              extreme, PerComponent(node.operation, {extreme, arguments[k]}));
          if (program_.numbers.size() > kMaxNumbers) return TooLarge();
        }
        return extreme;
      }
      default:
        return PerComponent(node.operation, arguments);
    }
  }

  absl::StatusOr<Value> Named(int name) {
    // Names are numbered as they first appear.
    if (name < std::ssize(program_.names)) return program_.names[name];
    const absl::StatusOr<Meaning> meaning = dictionary_(name);
    if (!meaning.ok()) return Fault(MessageOf(meaning.status()));
    const Value value = Allot(meaning->size, meaning->pace);
    std::ranges::copy(meaning->values, program_.numbers.begin() + value.offset);
    return program_.names.emplace_back(value);
  }

  absl::StatusOr<Value> Slice(const std::vector<Value>& arguments) const {
    const Value &whole = arguments[0], &from = arguments[1],
                &to = arguments.back();
    const double first = program_.numbers[from.offset],
                 last = program_.numbers[to.offset];
    if (std::max(from.pace, to.pace) != Pace::kNever ||
        std::max(from.size, to.size) > 1 || first != std::floor(first) ||
        last != std::floor(last)) {
      return Fault(
          "an index must be one whole number that depends on no action, as in "
          "x[3] or x[1:24]");
    }
    if (first < 1 || last > whole.size || first > last) {
      return Fault(absl::StrCat("this has the components 1 to ", whole.size,
                                ", and a range must rise"));
    }
    return Value{whole.offset + static_cast<int>(first) - 1,
                 static_cast<int>(last - first) + 1, whole.pace};
  }

  absl::StatusOr<Value> Lag(const std::vector<Value>& arguments) {
    const Value& steps = arguments[1];
    const double count = program_.numbers[steps.offset];
    if (steps.pace != Pace::kNever || steps.size > 1 || !(count >= 0) ||
        count != std::floor(count)) {
      return Fault(
          "a lag must be one whole number of steps, 0 or more, that depends on "
          "no action");
    }
    return Emit(Operation::kLag, arguments[0].size, arguments);
  }

  absl::StatusOr<Entry> Compare(const Syntax::Node& node, const Entry& left,
                                Value right) {
    Entry entry;
    if (node.is_chained) entry.demands = left.demands;
    const Value side = node.is_chained ? left.demands.back().right : left.value;
    entry.demands.push_back({node.operation, side, right, node.place});
    ASSIGN_OR_RETURN(entry.value, PerComponent(node.operation, {side, right}));
    if (node.is_chained) {
      ASSIGN_OR_RETURN(entry.value, PerComponent(Operation::kMin,
                                                 {left.value, entry.value}));
    }
    return entry;
  }

  // A single number stands for all components.
  absl::StatusOr<Value> PerComponent(Operation operation,
                                     const std::vector<Value>& arguments) {
    int size = 1;
    for (const Value& argument : arguments) {
      if (size > 1 && argument.size > 1 && argument.size != size) {
        return Fault(absl::StrCat("one side has ", size,
                                  " components and the other ", argument.size));
      }
      size = std::max(size, argument.size);
    }
    return Emit(operation, size, arguments);
  }

  Value Emit(Operation operation, int size,
             const std::vector<Value>& arguments) {
    Program::Step step{.operation = operation, .place = place_};
    step.arguments.fill(arguments[0]);
    std::ranges::copy(arguments, step.arguments.begin());
    step.result =
        Allot(size, std::ranges::max(arguments, {}, &Value::pace).pace);
    if (step.result.pace == Pace::kNever) {
      CarryOut(step, program_.numbers.data());
    } else {
      program_.steps.push_back(step);
    }
    return step.result;
  }

  const Syntax& syntax_;
  const Dictionary& dictionary_;
  Program program_;
  std::vector<Entry> stack_;
  size_t place_ = 0;
};

}  // namespace

absl::StatusOr<Program> Program::Compile(const Syntax& syntax,
                                         const Dictionary& dictionary) {
  return Compiler(syntax, dictionary).Run();
}

}  // namespace nashd
