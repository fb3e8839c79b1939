#include "agent/file/written_number.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "agent/file/cells.h"

namespace nashd {
namespace {

bool AreDigits(absl::string_view text) {
  return std::ranges::all_of(text, absl::ascii_isdigit);
}

std::optional<double> ReadWithMark(absl::string_view text, char mark) {
  const size_t sign = absl::StartsWith(text, "-") ? 1 : 0;
  const size_t exponent = std::min(text.find_first_of("eE"), text.size());
  const size_t decimals = std::min(text.find(mark), exponent);
  const std::vector<absl::string_view> groups =
      absl::StrSplit(text.substr(sign, decimals - std::min(sign, decimals)),
                     absl::ByAnyChar(mark == '.' ? ", '" : ". '"));
  std::string plain(text.substr(0, sign));
  for (size_t k = 0; k < groups.size(); ++k) {
    const bool is_grouped = k > 0
                                ? groups[k].size() == 3
                                : !groups[0].empty() && groups[0].size() <= 3 &&
                                      groups[0][0] != '0';
    if (!AreDigits(groups[k]) || (groups.size() > 1 && !is_grouped))
      return std::nullopt;
    absl::StrAppend(&plain, groups[k]);
  }
  if (decimals < exponent) {
    const absl::string_view fraction =
        text.substr(decimals + 1, exponent - decimals - 1);
    if (!AreDigits(fraction)) return std::nullopt;
    absl::StrAppend(&plain, ".", fraction);
  }
  if (groups.size() > 1 && exponent < text.size()) return std::nullopt;
  absl::StrAppend(&plain, text.substr(exponent));
  double value = 0;
  return absl::SimpleAtod(plain, &value) && std::isfinite(value)
             ? std::optional(value)
             : std::nullopt;
}

bool IsUnitWord(absl::string_view word) {
  static const std::set<absl::string_view> kWithPrefix = absl::StrSplit(
      "w wh wp wel wth va vah var varh v a ah j hz pa bar m g l s t n watt "
      "watts joule joules volt volts amp amps ampere amperes metre metres "
      "meter meters litre litres liter liters",
      ' ');
  static const std::set<absl::string_view> kPlain = absl::StrSplit(
      "h hr hrs hour hours min minutes sec seconds d day days c f k deg degc "
      "degf degree degrees celsius fahrenheit kelvin percent pu ppm btu mmbtu "
      "therm therms gal mph rpm lux unit units ct cts cent cents p pence rp "
      "öre øre kr zł kč ft fr euro euros dollar dollars pound pounds eur usd "
      "gbp chf sek nok dkk pln czk huf ron bgn aud nzd cad jpy cny inr krw brl "
      "mxn zar",
      ' ');
  for (const char* power : {"²", "³"}) absl::ConsumeSuffix(&word, power);
  return kPlain.contains(word) ||
         std::ranges::any_of(
             std::array{"", "k", "m", "g", "t", "h", "c", "kilo", "mega"},
             [&](const char* prefix) {
               return absl::StartsWith(word, prefix) &&
                      kWithPrefix.contains(absl::StripPrefix(word, prefix));
             });
}

// Takes what is no part of a number off either end of `text`.
std::string TakeUnit(std::string& text) {
  const size_t first =
      std::min(text.find_first_of("0123456789.,(+-"), text.size());
  // The 3 of m3 is no number, unlike that of EUR3.
  if (first > 0 && absl::ascii_isalpha(text[first - 1]) &&
      !(first == 3 && absl::ascii_isupper(text[0]) &&
        absl::ascii_isupper(text[2])))
    return "";
  size_t last = first;
  // An exponent's letter stands between digits.
  while (last < text.size() &&
         (absl::StrContains("0123456789.,' ()+-", text[last]) ||
          (absl::ascii_tolower(text[last]) == 'e' &&
           text.find_first_of("0123456789+-", last) == last + 1)))
    ++last;
  const std::string unit = text.substr(0, first) + text.substr(last);
  text =
      std::string(absl::StripAsciiWhitespace(text.substr(first, last - first)));
  return std::string(absl::StripAsciiWhitespace(unit));
}

// Takes the sign off `text`, however it is written; 0 if it has none.
int TakeSign(std::string& text) {
  absl::string_view rest = text;
  int sign = -1;
  if (absl::ConsumePrefix(&rest, "+")) {
    sign = 1;
  } else if (text.starts_with('(') && text.ends_with(')')) {
    rest = rest.substr(1, rest.size() - 2);
  } else if (!absl::ConsumePrefix(&rest, "-") &&
             // "12,-" is a round price.
             (text.ends_with(",-") || text.ends_with(".-") ||
              !absl::ConsumeSuffix(&rest, "-"))) {
    return 0;
  }
  text = std::string(absl::StripAsciiWhitespace(rest));
  return sign;
}

// These may mean a hundredth, a thousand or a million.
bool MayScale(const std::string& unit) {
  return Folded(unit) == "k" || Folded(unit) == "m" ||
         Folded(unit) == "percent" || absl::StrContains(unit, '%');
}

}  // namespace

bool IsUnit(absl::string_view text) {
  for (const char* sign : {"$", "€", "£", "¥", "¢", "₹", "°", "%"}) {
    if (absl::StrContains(text, sign)) return true;
  }
  // Among other words, a single letter proves nothing.
  const std::vector<std::string> words = WordsOf(text);
  return !words.empty() &&
         (Label(text) == "pu" || std::ranges::all_of(words, IsUnitWord) ||
          std::ranges::any_of(words, [](const std::string& word) {
            return word.size() > 1 && IsUnitWord(word);
          }));
}

std::optional<WrittenNumber> WrittenNumber::Of(const std::string& cell) {
  std::string text = absl::StrReplaceAll(
      cell, {{"\u2212", "-"}, {"\u202F", " "}, {"\u2019", "'"}});
  // The sign may stand outside the unit, or inside it.
  int sign = TakeSign(text);
  WrittenNumber number{.unit = TakeUnit(text)};
  if (sign == 0) sign = TakeSign(text);
  if (text.starts_with('-') ||
      (!number.unit.empty() &&
       (!IsUnit(number.unit) || MayScale(number.unit) ||
        std::ranges::count_if(number.unit, absl::ascii_isdigit) > 1)))
    return std::nullopt;
  if (sign < 0) text.insert(0, "-");
  number.with_point = ReadWithMark(text, '.');
  number.with_comma = ReadWithMark(text, ',');
  return number.with_point || number.with_comma ? std::optional(number)
                                                : std::nullopt;
}

std::optional<double> DecimalMarks::ValueOf(const WrittenNumber& number) const {
  if (number.with_point == number.with_comma) return number.with_point;
  if (point == comma) return std::nullopt;
  return point ? number.with_point : number.with_comma;
}

}  // namespace nashd
