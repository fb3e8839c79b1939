#include "agent/file/field.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "agent/base/text.h"
#include "agent/game/game.h"

namespace nashd {
namespace {

using Kind = YamlNode::Kind;

constexpr absl::string_view kCommaAdvice =
    "use a point for decimals and no thousands separator, as in 1500.5";

std::string Quoted(const std::string& text) {
  return absl::StrCat("'", Printable(text, 80), "'");
}

std::optional<int> IndexOfWord(const std::string& text,
                               const std::vector<std::string>& words) {
  const auto plain = [](const std::string& word) {
    return absl::StrReplaceAll(
        absl::AsciiStrToLower(absl::StripAsciiWhitespace(word)),
        {{"-", "_"}, {" ", "_"}});
  };
  const std::string wanted = plain(text);
  for (size_t i = 0; i < words.size(); ++i) {
    if (plain(words[i]) == wanted) return i;
  }
  return std::nullopt;
}

std::string Choices(const std::string& word,
                    const std::vector<std::string>& known) {
  const std::string guess = DidYouMean(word, known);
  return guess.empty() ? "; use one of " + absl::StrJoin(known, ", ") : guess;
}

// For keys that people expect, the nearest spelling is no help or even wrong.
std::string Instead(const std::string& key,
                    const std::vector<std::string>& known) {
  struct Expectation {
    // A key that the same map does have.
    std::string beside;
    std::vector<std::string> keys;
    const char* advice;
  };
  static const std::vector<Expectation> kExpected = {
      {"start",
       {"integer", "int", "binary", "discrete", "type", "step", "values",
        "choices"},
       "actions are real numbers. Round the result, or choose a share for each "
       "option, with size and 'sum: 1'"},
      {"terms",
       {"total_at_least", "total_equals", "total", "equals", "equal",
        "exactly"},
       "write a constraint, such as constraint: \"total >= 5\" or \"a + b == "
       "c\""},
      {"payoff",
       {"maximize", "maximise", "utility", "profit"},
       "a player that maximizes has a payoff in place of a cost"}};
  for (const auto& [beside, keys, advice] : kExpected) {
    if (std::ranges::count(known, beside) > 0 && IndexOfWord(key, keys))
      return absl::StrCat("; ", advice);
  }
  return Choices(key, known);
}

// NaN unless it is a duration.
double SecondsIn(const std::string& written) {
  constexpr double kSecondsPerDay = 86'400;
  std::string text = absl::StrReplaceAll(
      absl::AsciiStrToLower(written), {{" ", ""}, {"min", "m"}, {"sec", "s"}});
  double days = 0, seconds = 0;
  if (absl::SimpleAtod(text, &seconds)) return seconds;
  if (const size_t mark = text.find('d'); mark != std::string::npos) {
    if (!absl::SimpleAtod(text.substr(0, mark), &days)) return NAN;
    text = "0s" + text.substr(mark + 1);
  }
  absl::Duration rest;
  return absl::ParseDuration(text, &rest)
             ? days * kSecondsPerDay + absl::ToDoubleSeconds(rest)
             : NAN;
}

// Inside {braces}, YAML ends a value at a comma and takes the rest for a key.
std::string ExplainStrayKey(const std::string& key) {
  if (absl::ascii_isdigit(key[0]) && !absl::StrContains(key, ')')) {
    return absl::StrCat("the comma before ", Quoted(key),
                        " looks like a decimal comma; ", kCommaAdvice);
  }
  if (absl::StrContains(key, ')')) {
    return absl::StrCat("the comma before ", Quoted(key),
                        " ends the value; put the whole formula in quotes");
  }
  if (absl::StrContains(key, ':')) {
    return absl::StrCat(Quoted(key), " needs a space after the colon");
  }
  return "";
}

}  // namespace

absl::StatusOr<std::string> Field::Text() const {
  if (node_->kind == Kind::kScalar) return node_->text;
  if (node_->kind == Kind::kNull) return Fault("the value is missing");
  return Fault("expected a single value, but found a ",
               is_list() ? "list" : "map",
               "; put text with brackets or braces in quotes");
}

absl::StatusOr<double> Field::Number() const {
  ASSIGN_OR_RETURN(const std::string written, Text());
  const std::string text = absl::StrReplaceAll(written, {{"\u2212", "-"}});
  if (absl::StrContains(text, ',')) {
    return Fault(Quoted(text), " has a comma; ", kCommaAdvice);
  }
  const size_t slash = text.find('/');
  double value = 0, divisor = 1;
  const bool is_number = absl::SimpleAtod(text.substr(0, slash), &value) &&
                         (slash == std::string::npos ||
                          absl::SimpleAtod(text.substr(slash + 1), &divisor));
  if (absl::EndsWithIgnoreCase(text, ".inf") ||
      (is_number && !std::isfinite(value / divisor))) {
    return Fault(Quoted(text), " is not finite; use a generous finite number");
  }
  if (!is_number) return Fault(Quoted(text), " is not a number");
  return value / divisor;
}

absl::StatusOr<int64_t> Field::Count(int64_t least, int64_t most) const {
  ASSIGN_OR_RETURN(const double value, Number());
  int64_t count = 0;
  // Plain digits are read as such, since a double drops some beyond 2^53.
  bool is_whole = absl::SimpleAtoi(node_->text, &count);
  if (!is_whole && value == std::floor(value) && std::abs(value) < 9e18) {
    count = static_cast<int64_t>(value);
    is_whole = true;
  }
  if (!is_whole || count < least || count > most) {
    return Fault(Quoted(node_->text), " must be a whole number from ", least,
                 " to the limit of ", most);
  }
  // Much of the world writes ten thousand as 10.000.
  if (node_->text.ends_with(".000")) {
    return Fault(Quoted(node_->text), " is ambiguous; write ", count, " or ",
                 count, "000");
  }
  return count;
}

absl::StatusOr<double> Field::Seconds() const {
  ASSIGN_OR_RETURN(const std::string text, Text());
  const double seconds = SecondsIn(text);
  if (!(seconds > 0 && seconds <= kMaxSeconds)) {
    return Fault(Quoted(text),
                 " is not a positive duration such as 500ms, 90s, 5m or 1.5h");
  }
  return seconds;
}

absl::StatusOr<double> Field::Instant() const {
  ASSIGN_OR_RETURN(const std::string text, Text());
  const double seconds =
      text.starts_with('-') ? -SecondsIn(text.substr(1)) : SecondsIn(text);
  if (!std::isfinite(seconds))
    return Fault(Quoted(text), " is not a time such as 0, 6h or 180d");
  return seconds;
}

absl::StatusOr<int> Field::Keyword(
    const std::vector<std::string>& words) const {
  ASSIGN_OR_RETURN(const std::string text, Text());
  if (const std::optional<int> index = IndexOfWord(text, words)) return *index;
  return Fault(Quoted(text), " is unknown", Choices(text, words));
}

absl::StatusOr<std::vector<std::string>> Field::CommandLine() const {
  std::vector<std::string> words;
  if (is_list()) {
    ASSIGN_OR_RETURN(const std::vector<Field> items, Items());
    for (const Field& item : items) {
      ASSIGN_OR_RETURN(words.emplace_back(), item.Text());
    }
  } else {
    ASSIGN_OR_RETURN(const std::string text, Text());
    char quote = 0;
    bool in_word = false;
    for (size_t i = 0; i < text.size(); ++i) {
      const char c = text[i];
      if (quote == 0 && absl::ascii_isspace(c)) {
        in_word = false;
        continue;
      }
      if (!std::exchange(in_word, true)) words.emplace_back();
      const bool escapes =
          c == '\\' && i + 1 < text.size() &&
          (quote == 0 ||
           (quote == '"' && (text[i + 1] == '"' || text[i + 1] == '\\')));
      if (escapes) {
        words.back() += text[++i];
      } else if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
        quote = quote == 0 ? c : '\0';
      } else {
        words.back() += c;
      }
    }
    if (quote != 0) return Fault("a quote is never closed");
  }
  if (words.empty() || words[0].empty()) return Fault("name a program");
  return words;
}

absl::StatusOr<std::vector<Field>> Field::Items() const {
  if (!is_list()) {
    return Fault("expected a list, as [a, b] or as lines that start with '- '");
  }
  std::vector<Field> items;
  items.reserve(node_->children.size());
  for (const YamlNode& child : node_->children) items.emplace_back(child, key_);
  return items;
}

absl::StatusOr<std::vector<double>> Field::Numbers() const {
  ASSIGN_OR_RETURN(const std::vector<Field> items,
                   is_list() ? Items() : std::vector<Field>{*this});
  if (items.empty()) return Fault("the list is empty");
  std::vector<double> numbers;
  for (const Field& item : items) {
    ASSIGN_OR_RETURN(numbers.emplace_back(), item.Number());
  }
  return numbers;
}

absl::StatusOr<std::vector<std::pair<std::string, Field>>> Field::Entries()
    const {
  std::vector<std::pair<std::string, Field>> entries, merged;
  if (!is_map() && node_->kind != Kind::kNull) {
    return Fault("expected keys with values, as in {key: value}");
  }
  std::map<std::string, int> lines;
  for (size_t i = 0; i + 1 < node_->children.size(); i += 2) {
    const Field name(node_->children[i], key_);
    const YamlNode& value = node_->children[i + 1];
    ASSIGN_OR_RETURN(const std::string text, name.Text());
    if (value.kind == Kind::kNull && !ExplainStrayKey(text).empty()) {
      return name.Fault(ExplainStrayKey(text));
    }
    if (const auto [first, is_new] = lines.emplace(text, name.line());
        !is_new) {
      return name.Fault("the key ", Quoted(text), " is repeated from line ",
                        first->second, "; keep one");
    }
    if (text == "<<") {
      const Field source(value, key_);
      ASSIGN_OR_RETURN(const std::vector<Field> maps,
                       source.is_list() ? source.Items() : std::vector{source});
      for (const Field& map : maps) {
        ASSIGN_OR_RETURN(const auto more, map.Entries());
        merged.insert(merged.end(), more.begin(), more.end());
      }
      continue;
    }
    Field field(value, absl::StrCat(key_, key_.empty() ? "" : ".",
                                    Printable(text, 80)));
    field.line_ = name.line();
    entries.emplace_back(text, std::move(field));
  }
  for (auto& entry : merged) {
    // The first to have a key wins.
    if (lines.emplace(entry.first, 0).second)
      entries.push_back(std::move(entry));
  }
  return entries;
}

absl::StatusOr<Fields> Field::Keys(const std::vector<std::string>& known,
                                   int required) const {
  ASSIGN_OR_RETURN(const auto entries, Entries());
  Fields fields;
  for (const auto& [name, field] : entries) {
    const std::optional<int> index = IndexOfWord(name, known);
    if (!index) return field.Fault("unknown key", Instead(name, known));
    if (!fields.emplace(known[*index], field).second) {
      return field.Fault("the key '", known[*index], "' is repeated; keep one");
    }
  }
  for (int i = 0; i < required; ++i) {
    if (!fields.contains(known[i])) {
      return Fault("the key '", known[i], "' is missing");
    }
  }
  return fields;
}

}  // namespace nashd
