#include "agent/formula/syntax.h"

#include <algorithm>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

using enum Operation;

struct Function {
  Operation operation;
  // 0 for any number.
  int arguments;
};

const std::map<std::string, Function>& Functions() {
  static const std::map<std::string, Function> kFunctions = {
      {"abs", {kAbs, 1}},   {"exp", {kExp, 1}},       {"log", {kLog, 1}},
      {"sqrt", {kSqrt, 1}}, {"sin", {kSin, 1}},       {"cos", {kCos, 1}},
      {"min", {kMin, 0}},   {"max", {kMax, 0}},       {"sum", {kSum, 1}},
      {"mean", {kMean, 1}}, {"cumsum", {kCumsum, 1}}, {"diff", {kDiff, 1}},
      {"if", {kIf, 3}},     {"lag", {kLag, 2}},       {"decay", {kDecay, 2}}};
  return kFunctions;
}

// Of a function with several arguments.
const char* UsageOf(Operation operation) {
  return operation == kIf    ? "write if(test, a, b)"
         : operation == kLag ? "write lag(v, steps)"
                             : "write decay(v, keep)";
}

bool IsNamePart(char c) {
  return absl::ascii_isalnum(c) || c == '_' || !absl::ascii_isascii(c);
}

int Precedence(Operation operation) {
  if (operation == kPower) return 5;
  if (operation == kNegate) return 4;
  if (operation == kMultiply || operation == kDivide) return 3;
  return IsComparison(operation) ? 1 : 2;
}

// Dijkstra's shunting yard, so that nesting takes no stack.
class Parser {
 public:
  explicit Parser(Syntax& syntax) : syntax_(syntax), text_(syntax.text) {}

  absl::Status Run() {
    while (SkipSpace()) {
      const char c = text_[at_];
      const bool is_number = absl::ascii_isdigit(c) || c == '.';
      if (after_value_ && (is_number || IsNamePart(c) || c == '('))
        return Fault("an operator is missing; write 2*x, not 2x");
      RETURN_IF_ERROR(is_number       ? Number()
                      : IsNamePart(c) ? Name()
                                      : Symbol(c));
      if (groups_.size() > Syntax::kMaxNesting)
        return Fault("this is nested too deeply; the limit is 10,000 levels");
    }
    if (!after_value_) return Fault("the formula ends where a value is due");
    if (groups_.size() > 1)
      return Fault(groups_.back().is_slice ? kSliceAdvice : "a ')' is missing");
    Reduce(0);
    return absl::OkStatus();
  }

 private:
  static constexpr const char* kSliceAdvice =
      "write a component as x[3], and a range as x[1:24]";

  // The whole formula, or what stands in brackets.
  struct Group {
    size_t place = 0;
    const std::pair<const std::string, Function>* call = nullptr;
    bool is_slice = false, has_tight_comma = false;
    int arguments = 1, comparisons = 0;
    std::vector<Syntax::Node> pending;
  };

  bool SkipSpace() {
    while (at_ < text_.size() && absl::ascii_isspace(text_[at_])) ++at_;
    return at_ < text_.size();
  }

  absl::Status Fault(const std::string& cause) const {
    return syntax_.Fault(at_, cause);
  }

  void Emit(const Syntax::Node& node) {
    syntax_.nodes.push_back(node);
    after_value_ = true;
  }

  void Reduce(int down_to_precedence) {
    std::vector<Syntax::Node>& pending = groups_.back().pending;
    while (!pending.empty() &&
           Precedence(pending.back().operation) >= down_to_precedence) {
      syntax_.nodes.push_back(pending.back());
      pending.pop_back();
    }
  }

  absl::Status Number() {
    double value = 0;
    const char* start = text_.data() + at_;
    const auto [end, error] =
        absl::from_chars(start, text_.data() + text_.size(), value);
    if (error != std::errc()) return Fault("this is not a usable number");
    Emit({.place = at_, .number = value});
    at_ += end - start;
    return absl::OkStatus();
  }

  absl::Status Name() {
    const size_t start = at_;
    while (at_ < text_.size() && IsNamePart(text_[at_])) ++at_;
    const std::string name = text_.substr(start, at_ - start);
    if (SkipSpace() && text_[at_] == '(') return Call(name, start);
    const auto [entry, is_new] = index_of_.emplace(name, syntax_.names.size());
    if (is_new) syntax_.names.push_back(name);
    Emit({.operation = kName, .place = start, .name = entry->second});
    return absl::OkStatus();
  }

  absl::Status Call(const std::string& name, size_t place) {
    const std::string lower = absl::AsciiStrToLower(name);
    const auto call = Functions().find(lower);
    if (call != Functions().end()) {
      groups_.push_back({.place = place, .call = &*call});
      ++at_;
      return absl::OkStatus();
    }
    std::vector<std::string> known;
    for (const auto& [function, details] : Functions())
      known.push_back(function);
    const bool rounds = lower == "floor" || lower == "ceil" ||
                        lower == "round" || lower == "int";
    return Fault(absl::StrCat(
        "'", Printable(name, 40),
        "' is not one of abs, min, max, exp, log (natural), sqrt, sin, cos, "
        "sum, mean, cumsum, diff, lag, decay and if",
        rounds ? "; actions are real numbers, so round the result instead"
        : name.size() > 3 && !DidYouMean(lower, known).empty()
            ? DidYouMean(lower, known)
            : "; to multiply, write '*'"));
  }

  absl::Status Symbol(char c) {
    if (c == '?') return Fault("'?' is not allowed; write if(test, a, b)");
    if (c == '=' && text_[at_ + 1] != '=')
      return Fault("'=' is not allowed; write ==, <= or >=");
    if (!absl::StrContains("+-*/^(),[]:<>=", c)) {
      return Fault(absl::StrCat("'", Printable({&c, 1}, 1),
                                "' is not allowed; use + - * / ^, ( ), [ ] and "
                                "the comparisons < <= > >= =="));
    }
    if (c == '(') {
      groups_.push_back({.place = at_});
    } else if (after_value_) {
      RETURN_IF_ERROR(c == ',' || c == ':'   ? Separator(c)
                      : c == ')' || c == ']' ? Close(c)
                                             : Infix(c));
    } else if (c == '-') {
      groups_.back().pending.push_back({kNegate, 1, at_});
    } else if (c == ':' || c == ']' || c == '[' ||
               (groups_.back().is_slice && c != '+')) {
      return Fault(c == '[' ? "a list belongs under parameters" : kSliceAdvice);
    } else if (c != '+') {
      return Fault(
          absl::StrCat("a value is missing before '", std::string(1, c), "'"));
    }
    ++at_;
    return absl::OkStatus();
  }

  absl::Status Infix(char c) {
    after_value_ = false;
    if (c == '[') {
      groups_.push_back({.place = at_, .is_slice = true});
      return absl::OkStatus();
    }
    static const std::map<std::string, Operation> kOperators = {
        {"+", kAdd},      {"-", kSubtract}, {"*", kMultiply}, {"/", kDivide},
        {"^", kPower},    {"<", kLess},     {"<=", kAtMost},  {">", kGreater},
        {">=", kAtLeast}, {"==", kEqual}};
    auto found = kOperators.find(text_.substr(at_, 2));
    if (found == kOperators.end())
      found = kOperators.find(text_.substr(at_, 1));
    Syntax::Node node{found->second, 2, at_};
    if (IsComparison(node.operation)) {
      syntax_.needs_vectors = true;
      node.is_chained = groups_.back().comparisons++ > 0;
      if (groups_.back().comparisons > 2)
        return Fault("a chain has at most two comparisons");
    }
    // Powers group from the right.
    Reduce(Precedence(node.operation) + (node.operation == kPower ? 1 : 0));
    groups_.back().pending.push_back(node);
    at_ += found->first.size() - 1;
    return absl::OkStatus();
  }

  absl::Status Separator(char c) {
    Group& group = groups_.back();
    const bool is_tight = absl::ascii_isdigit(text_[at_ - 1]) &&
                          absl::ascii_isdigit(text_[at_ + 1]);
    if (c == ':' ? !group.is_slice || group.arguments > 1 : group.is_slice)
      return Fault(kSliceAdvice);
    if (c == ',') {
      const int most = group.call ? group.call->second.arguments : 1;
      group.has_tight_comma = group.has_tight_comma || is_tight;
      if (group.arguments == most) {
        return Fault(group.has_tight_comma
                         ? "this looks like a decimal comma; write 0.5, not 0,5"
                     : most > 1 ? UsageOf(group.call->second.operation)
                                : "a comma belongs only inside min(), max(), "
                                  "if(), lag() and decay()");
      }
      // max(0,5*x) has two arguments, but max(x, 0,5) has a decimal comma.
      if (most == 0 && group.arguments > 1 && group.has_tight_comma) {
        return Fault(
            "this may be a decimal comma; write 0.5 for a decimal, or put a "
            "space after each comma between arguments");
      }
    }
    Reduce(0);
    ++group.arguments;
    group.comparisons = 0;
    after_value_ = false;
    return absl::OkStatus();
  }

  absl::Status Close(char c) {
    if (groups_.size() == 1 || groups_.back().is_slice != (c == ']')) {
      return Fault(
          groups_.back().is_slice
              ? kSliceAdvice
              : absl::StrCat("this '", std::string(1, c), "' closes nothing"));
    }
    Reduce(0);
    const Group group = std::move(groups_.back());
    groups_.pop_back();
    if (!group.is_slice && !group.call) return absl::OkStatus();
    Operation operation =
        group.is_slice ? kSlice : group.call->second.operation;
    if (group.call && group.arguments < group.call->second.arguments)
      return Fault(UsageOf(operation));
    syntax_.needs_vectors = syntax_.needs_vectors || operation >= kIf;
    if (group.arguments == 1 && (operation == kMin || operation == kMax))
      operation = operation == kMin ? kLeast : kGreatest;
    Emit({operation, group.arguments + (group.is_slice ? 1 : 0), group.place});
    return absl::OkStatus();
  }

  Syntax& syntax_;
  const std::string& text_;
  size_t at_ = 0;
  bool after_value_ = false;
  std::vector<Group> groups_ = std::vector<Group>(1);
  std::map<std::string, int> index_of_;
};

}  // namespace

absl::StatusOr<Syntax> Syntax::Parse(const std::string& formula) {
  if (formula.size() > kMaxBytes) {
    return BadInput(
        "the formula is longer than the limit of 1 MiB; compute it in a "
        "program behind 'process'");
  }
  Syntax syntax{absl::StrReplaceAll(formula, {{"**", "^"},
                                              {"\u2212", "-"},
                                              {"\u2013", "-"},
                                              {"\u00D7", "*"},
                                              {"\u00B7", "*"},
                                              {"\u00B2", "^2"},
                                              {"\u00B3", "^3"},
                                              {"\u2264", "<="},
                                              {"\u2265", ">="}})};
  RETURN_IF_ERROR(Parser(syntax).Run());
  return syntax;
}

absl::Status Syntax::Fault(size_t place, const std::string& cause) const {
  const size_t from = place - std::min<size_t>(place, 12);
  return BadInput("near \"", Printable(text.substr(from, 24), 24),
                  "\" (character ", place + 1, "): ", cause);
}

}  // namespace nashd
