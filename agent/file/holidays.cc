#include "agent/file/holidays.h"

#include <algorithm>
#include <array>

namespace nashd {
namespace {

// The Sunday after the Gregorian calendar's first full moon of spring.
absl::CivilDay EasterOf(absl::civil_year_t year) {
  const int64_t in_cycle = year % 19, century = year / 100;
  const int64_t shift = 15 + century - century / 4 - (8 * century + 13) / 25;
  int64_t moon = (19 * in_cycle + shift) % 30;
  if (moon == 29 || (moon == 28 && in_cycle > 10)) --moon;
  return absl::NextWeekday(absl::CivilDay(year, 3, 21) + moon,
                           absl::Weekday::sunday);
}

}  // namespace

bool IsWeekend(absl::CivilDay day) {
  return absl::GetWeekday(day) >= absl::Weekday::saturday;
}

bool IsCommonHoliday(absl::CivilDay day) {
  constexpr absl::Weekday kMonday = absl::Weekday::monday;
  const auto on = [&](int month, int of_month) {
    return absl::CivilDay(day.year(), month, of_month);
  };
  // The first such weekday from that date on.
  const auto from = [&](int month, int of_month, absl::Weekday weekday) {
    return absl::NextWeekday(on(month, of_month) - 1, weekday);
  };
  const auto nearest_workday = [&](int month, int of_month) {
    const absl::CivilDay date = on(month, of_month);
    return !IsWeekend(date) ? date : IsWeekend(date + 1) ? date - 1 : date + 1;
  };
  const absl::CivilDay easter = EasterOf(day.year());
  const std::array holidays = {easter - 2,
                               easter + 1,
                               easter + 39,
                               easter + 50,
                               on(5, 1),
                               on(5, 8),
                               on(7, 14),
                               on(8, 15),
                               on(10, 3),
                               on(11, 1),
                               from(1, 15, kMonday),
                               from(2, 15, kMonday),
                               from(5, 1, kMonday),
                               from(5, 25, kMonday),
                               from(8, 25, kMonday),
                               from(9, 1, kMonday),
                               from(10, 8, kMonday),
                               from(11, 22, absl::Weekday::thursday),
                               nearest_workday(6, 19),
                               nearest_workday(7, 4),
                               nearest_workday(11, 11)};
  return day >= on(12, 24) || day <= on(1, 2) ||
         std::ranges::count(holidays, day) > 0;
}

}  // namespace nashd
