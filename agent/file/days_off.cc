#include "agent/file/days_off.h"

#include <algorithm>
#include <array>
#include <set>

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

// Whether it is a nationwide holiday in France, Germany, the United Kingdom or
// the United States, or lies between Christmas Eve and 2 January. A table does
// not say where it is from, and a longer list would excuse more lost days.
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

}  // namespace

bool IsWeekend(absl::CivilDay day) {
  return absl::GetWeekday(day) >= absl::Weekday::saturday;
}

DaysOff::DaysOff(const Timeline& timeline, bool has_steps_within_day)
    : has_steps_within_day_(has_steps_within_day) {
  if (!timeline.has_dates) return;
  std::set<absl::CivilDay> days;
  has_weekends_off_ = true;
  for (const Timeline::Point& point : timeline.points) {
    const absl::CivilDay day(point.local);
    days.insert(day);
    if (IsWeekend(day) && IsWeekend(DayEndedAt(point.local)))
      has_weekends_off_ = false;
  }
  const absl::CivilDay first = *days.begin(), last = *days.rbegin();
  has_holidays_off_ = has_weekends_off_ &&
                      absl::NextWeekday(first, absl::Weekday::saturday) < last;
  has_most_off_ = has_steps_within_day && !timeline.is_stretched &&
                  2 * std::ssize(days) <= last - first;
}

int64_t DaysOff::Between(absl::CivilSecond from, absl::CivilSecond to) const {
  const absl::CivilDay first = DayEndedAt(from) + 1, end(to);
  if (has_most_off_) return std::max<int64_t>(end - first, 0);
  absl::CivilDay day = first;
  while (day < end && ((has_weekends_off_ && IsWeekend(day)) ||
                       (has_holidays_off_ && IsCommonHoliday(day))))
    ++day;
  return day - first;
}

}  // namespace nashd
