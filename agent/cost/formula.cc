#include "agent/cost/formula.h"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

// muparser's own limit.
constexpr size_t kMaxFormulaBytes = 19'999;

// muparser's min and max would hide a NaN among their arguments.
template <int kSign>
double Extreme(const double* values, int count) {
  double extreme = values[0];
  for (int k = 1; k < count; ++k) {
    if (std::isnan(values[k]) || kSign * values[k] > kSign * extreme) {
      extreme = values[k];
    }
  }
  return extreme;
}

// Rewrites a formula for muparser, which would silently read "0,5" as 5 and
// "x = 5" as an assignment. Variables get short ASCII names.
class Translator {
 public:
  explicit Translator(const std::string& text)
      : text_(WithPlainSymbols(text)) {}

  static std::string Alias(size_t variable) {
    std::string alias = "V";
    for (size_t rest = variable; rest > 0; rest /= 26) {
      alias += static_cast<char>('a' + rest % 26);
    }
    return alias;
  }

  absl::StatusOr<std::string> Run(std::vector<std::string>& variables) {
    while (SkipSpace()) {
      const char c = text_[at_];
      const bool is_number = absl::ascii_isdigit(c) || c == '.';
      if (after_value_ && (is_number || IsNamePart(c) || c == '(')) {
        return Fault("an operator is missing; write 2*x, not 2x");
      }
      RETURN_IF_ERROR(is_number       ? Number()
                      : IsNamePart(c) ? Name(variables)
                                      : Symbol(c));
    }
    if (!after_value_) return Fault("the formula ends where a value is due");
    if (!calls_.empty()) return Fault("a ')' is missing");
    return out_;
  }

 private:
  bool SkipSpace() {
    while (at_ < text_.size() && absl::ascii_isspace(text_[at_])) ++at_;
    return at_ < text_.size();
  }

  absl::Status Fault(const std::string& cause) const {
    return FaultNear(text_, at_, cause);
  }

  absl::Status Number() {
    double value = 0;
    const char* start = text_.data() + at_;
    const auto [end, error] =
        absl::from_chars(start, text_.data() + text_.size(), value);
    if (error != std::errc()) return Fault("this is not a usable number");
    at_ += end - start;
    out_ += ExactText(value);
    after_value_ = true;
    return absl::OkStatus();
  }

  absl::Status Name(std::vector<std::string>& variables) {
    static const std::vector<std::string> kFunctions = {
        "abs", "min", "max", "exp", "log", "sqrt", "sin", "cos"};
    const size_t start = at_;
    while (at_ < text_.size() && IsNamePart(text_[at_])) ++at_;
    const std::string name = text_.substr(start, at_ - start);
    if (SkipSpace() && text_[at_] == '(') {
      const std::string function = absl::AsciiStrToLower(name);
      if (std::ranges::count(kFunctions, function) == 0) {
        return Fault(absl::StrCat(
            "'", Printable(name, 40),
            "' is not one of abs, min, max, exp, log (natural), sqrt, sin and "
            "cos; to multiply, write '*'"));
      }
      absl::StrAppend(&out_, function, "(");
      calls_.push_back({.takes_list = function == "min" || function == "max"});
      ++at_;
      return absl::OkStatus();
    }
    const auto [entry, is_new] = index_of_.emplace(name, variables.size());
    if (is_new) variables.push_back(name);
    out_ += Alias(entry->second);
    after_value_ = true;
    return absl::OkStatus();
  }

  absl::Status Comma() {
    const bool between_digits = at_ > 0 &&
                                absl::ascii_isdigit(text_[at_ - 1]) &&
                                absl::ascii_isdigit(text_[at_ + 1]);
    if (calls_.empty() || !calls_.back().takes_list) {
      return Fault(between_digits
                       ? "this looks like a decimal comma; write 0.5, not 0,5"
                       : "a comma belongs only inside min() and max()");
    }
    // max(0,5*x) has two arguments, but max(x, 0,5) has a decimal comma.
    Call& call = calls_.back();
    call.has_tight_comma = call.has_tight_comma || between_digits;
    if (++call.commas > 1 && call.has_tight_comma) {
      return Fault(
          "this may be a decimal comma; write 0.5 for a decimal, or "
          "put a space after each comma between arguments");
    }
    return absl::OkStatus();
  }

  absl::Status Symbol(char c) {
    if (!absl::StrContains("+-*/^(),", c)) {
      return Fault(absl::StrCat("'", Printable({&c, 1}, 1),
                                "' is not allowed; use + - * / ^ and ( )"));
    }
    const bool is_sign = !after_value_ && (c == '+' || c == '-');
    if (!after_value_ && !is_sign && c != '(') {
      return Fault(
          absl::StrCat("a value is missing before '", std::string(1, c), "'"));
    }
    if (c == ',') RETURN_IF_ERROR(Comma());
    if (c == '(') calls_.emplace_back();
    if (c == ')') {
      if (calls_.empty()) return Fault("this ')' closes nothing");
      calls_.pop_back();
    }
    // muparser takes no two signs in a row, as in "x - -1".
    if (is_sign && (out_.ends_with('+') || out_.ends_with('-'))) {
      out_.back() = out_.back() == c ? '+' : '-';
    } else {
      out_ += c;
    }
    after_value_ = c == ')';
    ++at_;
    return absl::OkStatus();
  }

  struct Call {
    bool takes_list = false, has_tight_comma = false;
    int commas = 0;
  };

  std::string text_, out_;
  size_t at_ = 0;
  bool after_value_ = false;
  std::vector<Call> calls_;
  std::map<std::string, size_t> index_of_;
};

}  // namespace

bool IsNamePart(char c) {
  return absl::ascii_isalnum(c) || c == '_' || !absl::ascii_isascii(c);
}

std::string WithPlainSymbols(const std::string& formula) {
  return absl::StrReplaceAll(formula, {{"**", "^"},
                                       {"\u2212", "-"},
                                       {"\u2013", "-"},
                                       {"\u00D7", "*"},
                                       {"\u00B7", "*"},
                                       {"\u00B2", "^2"},
                                       {"\u00B3", "^3"},
                                       {"\u2264", "<="},
                                       {"\u2265", ">="}});
}

absl::Status FaultNear(const std::string& formula, size_t at,
                       const std::string& cause) {
  const size_t from = at - std::min<size_t>(at, 12);
  return BadInput("near \"", Printable(formula.substr(from, 24), 24),
                  "\": ", cause);
}

Formula::Formula() : parser_(std::make_unique<mu::Parser>()) {}
Formula::~Formula() = default;

absl::StatusOr<std::unique_ptr<Formula>> Formula::Parse(
    const std::string& text) {
  std::unique_ptr<Formula> formula(new Formula);
  ASSIGN_OR_RETURN(const std::string plain,
                   Translator(text).Run(formula->variables_));
  if (plain.size() > kMaxFormulaBytes) {
    return BadInput(
        "the formula is longer than the limit of about 20,000 "
        "characters; compute it in a program behind 'process'");
  }
  formula->values_.resize(formula->variables_.size());
  try {
    mu::Parser& parser = *formula->parser_;
    // Its optimizer regroups terms, which changes how they round.
    parser.EnableOptimizer(false);
    parser.DefineFun("min", Extreme<-1>);
    parser.DefineFun("max", Extreme<1>);
    for (size_t k = 0; k < formula->values_.size(); ++k) {
      parser.DefineVar(Translator::Alias(k), &formula->values_[k]);
    }
    parser.SetExpr(plain);
    parser.Eval();
  } catch (const mu::ParserError& error) {
    return BadInput(Printable(error.GetMsg(), 200));
  }
  return formula;
}

double Formula::Evaluate() const {
  try {
    return parser_->Eval();
  } catch (const mu::ParserError&) {
    return std::numeric_limits<double>::quiet_NaN();
  }
}

}  // namespace nashd
