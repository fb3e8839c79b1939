#include "agent/file/written_time.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <map>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "agent/file/cells.h"

namespace nashd {
namespace {

using Order = WrittenTime::Order;

int WholeOrZero(const std::string& digits) {
  int whole = 0;
  return absl::SimpleAtoi(digits, &whole) ? whole : 0;
}

// From its number, or its English or German name; 0 if it is none.
int MonthNumber(const std::string& month) {
  static const std::map<std::string, int> kNames = {
      {"jan", 1},  {"feb", 2}, {"mar", 3},  {"mä", 3},   {"mrz", 3},
      {"apr", 4},  {"may", 5}, {"mai", 5},  {"jun", 6},  {"jul", 7},
      {"aug", 8},  {"sep", 9}, {"oct", 10}, {"okt", 10}, {"nov", 11},
      {"dec", 12}, {"dez", 12}};
  const auto named = kNames.find(month.substr(0, 3));
  return named == kNames.end() ? WholeOrZero(month) : named->second;
}

std::optional<absl::CivilDay> TakeDay(re2::StringPiece& text, Order order) {
  static const RE2 kSeparated(
      R"((?:\pL+\.?,? )??(\d{1,4}|\pL{3,9})(?:[-/ ]|\. ?)(\d\d?|\pL{3,9}))"
      R"((?:[-/ ]|[.,] ?)(\d{4}|\d\d?)\.?)");
  static const RE2 kCompact(R"(((?:19|20)\d\d)(\d\d)(\d\d))");
  static const RE2 kUnspaced(R"((\d\d?)([a-z]{3})(\d{4}|\d\d))");
  static const RE2 kWithSigns(R"((\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일])");
  // As building simulators write it, and known only by the clock that follows.
  static const RE2 kYearless(R"((\d\d?|\pL+)[/ ](\d\d?|\pL+),? +(\d\d?:.*))");
  static const RE2 kWeekday(R"((?:mon|tue|wed|thu|fri|sat|sun)\pL*,? )");
  std::string day, month, year, clock;
  re2::StringPiece rest = text;
  RE2::Consume(&rest, kWeekday);
  if (RE2::FullMatch(rest, kYearless, &day, &month, &clock)) {
    if (order == Order::kYearFirst) return std::nullopt;
    year = absl::StrCat("000", WrittenTime::kNoYear);
    rest.remove_prefix(rest.size() - clock.size());
  } else if (std::ranges::none_of(
                 std::array{&kSeparated, &kCompact, &kUnspaced, &kWithSigns},
                 [&](const RE2* form) {
                   return RE2::Consume(&rest, *form, &day, &month, &year);
                 })) {
    return std::nullopt;
  }
  const bool begins_with_name = WholeOrZero(day) == 0;
  if (!begins_with_name &&
      (day.size() == 4 || (order == Order::kYearFirst && year.size() < 4))) {
    std::swap(day, year);
  } else if (begins_with_name ||
             (order == Order::kMonthFirst && WholeOrZero(month) > 0)) {
    std::swap(day, month);
  }
  const absl::CivilDay found(WholeOrZero(year) + (year.size() == 2 ? 2000 : 0),
                             MonthNumber(month), WholeOrZero(day));
  if (year.size() % 2 != 0 || found.month() != MonthNumber(month) ||
      found.day() != WholeOrZero(day))
    return std::nullopt;
  text = rest;
  return found;
}

void TakeClock(re2::StringPiece& text, WrittenTime& time) {
  static const RE2 kClock(
      R"([t_,: ]*(\d{1,4})(?:[:h]([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)?| ?([ap])\.?m\.?))");
  // After a date, 18.00, 1800 and T18 can be nothing else.
  static const RE2 kLooseClock(
      R"([t_,: ]*(\d\d?)\.?([0-5]\d)\.?([0-5]\d)?(?:\.\d+)?(?: ?([ap])m)?)");
  static const RE2 kBareHour(R"([t ]?([01]\d|2[0-5])z?$)");
  static const RE2 kOffset(R"( ?(?:utc|gmt)?(?:([-+])(\d\d):?(\d\d)?|z)\b)");
  std::string hour, minute, second, half, bare_half, sign;
  if (!RE2::Consume(&text, kClock, &hour, &minute, &second, &half,
                    &bare_half) &&
      !(time.day &&
        (RE2::Consume(&text, kBareHour, &hour) ||
         RE2::Consume(&text, kLooseClock, &hour, &minute, &second, &half))))
    return;
  half += bare_half;
  const int hours = half.empty()
                        ? WholeOrZero(hour)
                        : WholeOrZero(hour) % 12 + (half == "p" ? 12 : 0);
  time.seconds = 3600 * hours + 60 * WholeOrZero(minute) + WholeOrZero(second);
  // 00:00-01:00 is a range.
  if (!time.day || (second.empty() && text.starts_with("-")) ||
      !RE2::Consume(&text, kOffset, &sign, &hour, &minute))
    return;
  time.offset_seconds =
      (sign == "-" ? -60 : 60) * (60 * WholeOrZero(hour) + WholeOrZero(minute));
}

// 2026-12, "Dec 2026" or Dec-26, as its first day.
std::optional<WrittenTime> WholeMonth(const std::string& text) {
  static const RE2 kYearFirst(R"(((?:19|20)\d\d)[-/](\d\d))");
  static const RE2 kYearLast(R"((\d\d?|\pL{3,9})[-/ ]((?:19|20)\d\d))");
  static const RE2 kShortYear(R"((\pL{3})-(\d\d))");
  std::string year, month;
  if ((!RE2::FullMatch(text, kYearFirst, &year, &month) &&
       !RE2::FullMatch(text, kShortYear, &month, &year) &&
       !RE2::FullMatch(text, kYearLast, &month, &year)) ||
      MonthNumber(month) < 1 || MonthNumber(month) > 12)
    return std::nullopt;
  return WrittenTime{absl::CivilDay(
      WholeOrZero(year) + (year.size() == 2 ? 2000 : 0), MonthNumber(month))};
}

// 2026-Q4 or 2026-W52, as its first day.
std::optional<WrittenTime> WholeQuarterOrWeek(const std::string& text) {
  static const RE2 kYearFirst(R"(((?:19|20)\d\d)[- ]?([qw])(\d\d?))");
  static const RE2 kYearLast(R"(([qw])(\d\d?)[-/ ]((?:19|20)\d\d))");
  std::string letter;
  int year = 0, number = 0;
  if (!RE2::FullMatch(text, kYearFirst, &year, &letter, &number) &&
      !RE2::FullMatch(text, kYearLast, &letter, &number, &year))
    return std::nullopt;
  // The first week is that of 4 January.
  const absl::CivilDay monday =
      absl::PrevWeekday(absl::CivilDay(year, 1, 5), absl::Weekday::monday);
  return WrittenTime{letter == "q" ? absl::CivilDay(year, 3 * number - 2)
                                   : monday + 7 * (number - 1)};
}

// "09 - 10". Any other pair of numbers may be anything.
std::optional<WrittenTime> WholeHour(const std::string& text) {
  static const RE2 kHours(R"((\d\d?) ?[-–] ?(\d\d?)(?: ?h| uhr)?)");
  std::string from, to;
  if (!RE2::FullMatch(text, kHours, &from, &to) || WholeOrZero(from) > 23 ||
      (WholeOrZero(from) + 1) % 24 != WholeOrZero(to) % 24)
    return std::nullopt;
  return WrittenTime{.seconds = 3600 * WholeOrZero(from)};
}

}  // namespace

std::optional<WrittenTime> WrittenTime::Of(const std::string& cell,
                                           Order order) {
  // The end of a range, or the name of a zone.
  static const RE2 kTail(R"( ?(?:(?:[-–/(\[]|to |bis ).*|\pL{1,5})?)");
  const std::string folded = Folded(cell);
  if (const auto month = WholeMonth(folded)) return month;
  if (const auto span = WholeQuarterOrWeek(folded)) return span;
  if (const auto hour = WholeHour(folded)) return hour;
  re2::StringPiece text = folded;
  WrittenTime time{.day = TakeDay(text, order)};
  TakeClock(text, time);
  return (time.day || time.seconds) && RE2::FullMatch(text, kTail)
             ? std::optional(time)
             : std::nullopt;
}

std::optional<WrittenTime> WrittenTime::EndOf(const std::string& cell,
                                              Order order) {
  static const RE2 kUntil(R"( ?(?:[-–/]|to |bis ) ?)");
  const std::string folded = Folded(cell);
  re2::StringPiece text = folded;
  WrittenTime start{.day = TakeDay(text, order)};
  TakeClock(text, start);
  return RE2::Consume(&text, kUntil) ? Of(std::string(text), order)
                                     : std::nullopt;
}

bool WrittenTime::IsOne(const std::string& cell) {
  return std::ranges::any_of(
      kOrders, [&](Order order) { return Of(cell, order).has_value(); });
}

}  // namespace nashd
