#include "agent/cost/linear_formula.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "absl/strings/numbers.h"
#include "agent/base/text.h"
#include "agent/cost/formula.h"
#include "agent/numeric/matrix.h"

namespace nashd {
namespace {

constexpr int kDeepestNesting = 64;

// A vector that is linear in the action. Each row holds the weights of the
// action's components, and then a constant.
using Affine = Matrix;
using Parsed = absl::StatusOr<Affine>;

bool IsConstant(const Affine& value) {
  return value.leftCols(value.cols() - 1).isZero(0);
}

// Recursive descent, from the loosest operator to the tightest.
class LinearParser {
 public:
  LinearParser(const std::string& text, int size,
               const ParameterLookup& parameter)
      : text_(WithPlainSymbols(text)), size_(size), parameter_(parameter) {}

  absl::StatusOr<std::vector<Constraint>> Comparison() {
    std::vector<Constraint> rows;
    ASSIGN_OR_RETURN(Affine left, Sum());
    for (int count = 0; count == 0 || HasMore(); ++count) {
      const bool at_most = Take("<="), at_least = !at_most && Take(">=");
      if (!at_most && !at_least && !Take("==")) return NoComparison();
      if (count == 2) return Fault("a chain has at most two comparisons");
      ASSIGN_OR_RETURN(Affine right, Sum());
      ASSIGN_OR_RETURN(const Affine excess, Add(left, -right));
      if (!excess.allFinite())
        return Fault("a number is undefined or too large");
      if (!at_least) AddRows(excess, rows);
      if (!at_most) AddRows(-excess, rows);
      left = std::move(right);
    }
    return rows;
  }

 private:
  void AddRows(const Affine& excess, std::vector<Constraint>& rows) const {
    for (int k = 0; k < excess.rows(); ++k)
      rows.push_back({ToList(excess.row(k).head(size_)), -excess(k, size_)});
  }

  absl::Status NoComparison() {
    if (!HasMore()) return Fault("a comparison is missing; use <=, >= or ==");
    const char next = text_[at_];
    return Fault(
        next == '<' || next == '>' ? "a limit can be reached; write <= or >="
        : next == '='              ? "write ==, <= or >="
        : next == ','
            ? "write 0.5, not 0,5, and each constraint as an entry of its own"
        : next == ')' ? "this ')' closes nothing"
                      : "an operator is missing; write 2*x, not 2x");
  }

  Parsed Sum() {
    ASSIGN_OR_RETURN(Affine value, Product());
    while (true) {
      const double sign = Take("+") ? 1 : Take("-") ? -1 : 0;
      if (sign == 0) return value;
      ASSIGN_OR_RETURN(const Affine term, Product());
      ASSIGN_OR_RETURN(value, Add(value, sign * term));
    }
  }

  Parsed Product() {
    ASSIGN_OR_RETURN(Affine value, Signed());
    while (true) {
      const bool divides = Take("/");
      if (!divides && !Take("*")) return value;
      ASSIGN_OR_RETURN(Affine factor, Signed());
      if (!divides && !IsConstant(factor)) std::swap(value, factor);
      if (!IsConstant(factor)) return NotLinear();
      RETURN_IF_ERROR(Match(value, factor));
      const Vector by = factor.col(size_);
      value = (divides ? Vector(by.cwiseInverse()) : by).asDiagonal() * value;
    }
  }

  Parsed Signed() {
    if (++depth_ > kDeepestNesting) return Fault("this is nested too deeply");
    const double sign = Take("-") ? -1 : Take("+") ? 1 : 0;
    ASSIGN_OR_RETURN(const Affine value, sign == 0 ? Power() : Signed());
    --depth_;
    return sign < 0 ? Affine(-value) : value;
  }

  Parsed Power() {
    ASSIGN_OR_RETURN(Affine base, Value());
    if (!Take("^")) return base;
    ASSIGN_OR_RETURN(Affine exponent, Signed());
    if (!IsConstant(base) || !IsConstant(exponent)) return NotLinear();
    RETURN_IF_ERROR(Match(base, exponent));
    for (int k = 0; k < base.rows(); ++k)
      base(k, size_) = std::pow(base(k, size_), exponent(k, size_));
    return base;
  }

  Parsed Value() {
    if (!HasMore()) return Fault("the constraint ends where a value is due");
    if (Take("(")) return Bracketed();
    if (absl::ascii_isdigit(text_[at_]) || text_[at_] == '.') {
      double number = 0;
      const auto [end, error] =
          absl::from_chars(&text_[at_], text_.data() + text_.size(), number);
      if (error != std::errc()) return Fault("this is not a usable number");
      at_ = end - text_.data();
      return Constant(number);
    }
    const std::string name = Word();
    if (name.empty()) {
      return Fault(absl::StrCat("a value is missing before '",
                                Printable(text_.substr(at_, 1), 1), "'"));
    }
    return Take("(") ? Call(name) : Named(name);
  }

  Parsed Bracketed() {
    ASSIGN_OR_RETURN(Affine value, Sum());
    if (Take(")")) return value;
    return Fault(Take(",") ? "write 0.5, not 0,5; a function takes one vector"
                           : "a ')' is missing");
  }

  Parsed Call(const std::string& name) {
    const std::vector<std::string> known = {"sum", "mean", "cumsum", "diff"};
    const std::string function = absl::AsciiStrToLower(name);
    if (function == "abs" || function == "max" || function == "min") {
      return Fault(absl::StrCat(function,
                                " is not linear; compare the vector itself, as "
                                "in -1 <= diff(x) <= 1"));
    }
    if (std::ranges::count(known, function) == 0) {
      return Fault(absl::StrCat("'", Printable(name, 40),
                                "' is not one of sum, mean, cumsum and diff",
                                DidYouMean(function, known)));
    }
    ASSIGN_OR_RETURN(Affine value, Bracketed());
    const Eigen::Index rows = value.rows();
    if (function == "sum") return value.colwise().sum();
    if (function == "mean") return value.colwise().mean();
    if (function == "diff") {
      if (rows < 2) return Fault("diff needs at least two components");
      return value.bottomRows(rows - 1) - value.topRows(rows - 1);
    }
    for (int k = 1; k < rows; ++k) value.row(k) += value.row(k - 1);
    return value;
  }

  Parsed Named(const std::string& name) {
    int first = 1, last = size_;
    const bool is_x = name == "x" || name == "X";
    const bool is_component =
        (name.starts_with("x_") || name.starts_with("X_")) &&
        absl::SimpleAtoi(name.substr(2), &first);
    if (const std::optional<double> value = parameter_(name)) {
      if (!is_x && !is_component) return Constant(*value);
      return Fault(absl::StrCat(
          "'", name, "' has several meanings; rename the parameter"));
    }
    if (!is_x && !is_component) {
      return Fault(
          absl::StrCat("unknown variable '", Printable(name, 40),
                       "'; a constraint can use x and parameters, and what "
                       "involves other players belongs under limits"));
    }
    if (is_component) last = first;
    if (is_x && Take("[")) {
      const bool has_first = absl::SimpleAtoi(Word(), &first);
      last = first;
      if (!has_first || (Take(":") && !absl::SimpleAtoi(Word(), &last)) ||
          !Take("]"))
        return Fault("write a component as x[3], and a range as x[1:24]");
    }
    if (first < 1 || last > size_ || first > last) {
      return Fault(absl::StrCat("x has the components 1 to ", size_,
                                ", and a range must rise"));
    }
    return Matrix::Identity(size_, size_ + 1)
        .middleRows(first - 1, last - first + 1);
  }

  Affine Constant(double number) const {
    Affine value = Affine::Zero(1, size_ + 1);
    value(0, size_) = number;
    return value;
  }

  // A single number stands for all components.
  absl::Status Match(Affine& a, Affine& b) const {
    if (a.rows() == 1) a = a.replicate(b.rows(), 1).eval();
    if (b.rows() == 1) b = b.replicate(a.rows(), 1).eval();
    if (a.rows() == b.rows()) return absl::OkStatus();
    return Fault(absl::StrCat("one side has ", a.rows(),
                              " components and the other ", b.rows()));
  }

  Parsed Add(Affine a, Affine b) const {
    RETURN_IF_ERROR(Match(a, b));
    return a + b;
  }

  bool HasMore() {
    while (at_ < text_.size() && absl::ascii_isspace(text_[at_])) ++at_;
    return at_ < text_.size();
  }

  bool Take(const std::string& symbol) {
    if (!HasMore() || text_.compare(at_, symbol.size(), symbol) != 0)
      return false;
    at_ += symbol.size();
    return true;
  }

  std::string Word() {
    const size_t start = HasMore() ? at_ : text_.size();
    while (at_ < text_.size() && IsNamePart(text_[at_])) ++at_;
    return text_.substr(start, at_ - start);
  }

  absl::Status Fault(const std::string& cause) const {
    return FaultNear(text_, at_, cause);
  }
  absl::Status NotLinear() const {
    return Fault("this is not linear in x; put it into the cost as a penalty");
  }

  std::string text_;
  int size_;
  const ParameterLookup& parameter_;
  size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<Constraint>> ParseLinearComparison(
    const std::string& text, int size, const ParameterLookup& parameter) {
  return LinearParser(text, size, parameter).Comparison();
}

}  // namespace nashd
