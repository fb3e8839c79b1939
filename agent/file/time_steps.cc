#include "agent/file/time_steps.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <set>

#include "absl/time/time.h"
#include "agent/file/holidays.h"

namespace nashd {
namespace {

using Point = Timeline::Point;

constexpr int64_t kHour = 3600, kDay = 24 * kHour, kWeek = 7 * kDay;
constexpr int64_t kShortestMonth = 28 * kDay - kHour, kMonthsDiffer = 4 * kDay;
// A step may be off by this part.
constexpr double kJitter = 0.1;
// The hour that most clocks skip or repeat. Others are an hour off that.
constexpr int kHourOfChange = 2;
constexpr int kLeastDaysBetweenChanges = 28;

int64_t Between(const Point& from, const Point& to) {
  return to.local - from.local - to.offset_seconds.value_or(0) +
         from.offset_seconds.value_or(0);
}

// The lengths of those that go anywhere, shortest first.
std::vector<int64_t> StepLengths(const std::vector<Point>& points) {
  std::vector<int64_t> lengths;
  for (size_t k = 1; k < points.size(); ++k) {
    if (const int64_t step = Between(points[k - 1], points[k]); step != 0)
      lengths.push_back(std::abs(step));
  }
  std::ranges::sort(lengths);
  return lengths;
}

bool IsAbout(int64_t step, int64_t usual) {
  return std::abs(step - usual) <= kJitter * usual;
}

// Whether clocks are put forward by `shift` on that day anywhere.
bool DoClocksChange(absl::CivilDay day, int64_t shift) {
  // One for each rule in use.
  static constexpr std::array kZones = {
      "Europe/Berlin",    "America/New_York", "America/Mexico_City",
      "America/Santiago", "America/Asuncion", "Australia/Sydney",
      "Pacific/Auckland", "Asia/Jerusalem",   "Asia/Beirut",
      "Africa/Cairo",     "Africa/Casablanca"};
  return std::ranges::any_of(kZones, [&](const char* name) {
    absl::TimeZone zone;
    const auto at = [&](int hour) {
      return zone.At(absl::CivilHour(day) + hour).pre;
    };
    return absl::LoadTimeZone(name, &zone) &&
           at(25) - at(-2) == absl::Hours(27) - absl::Seconds(shift);
  });
}

// Where in each hour, day or week there are rows, and how many.
class Pattern {
 public:
  Pattern(const std::vector<Point>& points, int64_t period) : period_(period) {
    for (const Point& point : points) ++rows_at_[Phase(point.local)];
  }

  // Whether no row ever falls between those times.
  bool AreNeighbours(absl::CivilSecond from, absl::CivilSecond to) const {
    const auto after = rows_at_.upper_bound(Phase(from));
    return from < to && to - from < period_ &&
           (after == rows_at_.end() ? rows_at_.begin() : after)->first ==
               Phase(to);
  }
  // Whether besides, an edge of that gap is seen again.
  bool HasGap(absl::CivilSecond from, absl::CivilSecond to) const {
    return AreNeighbours(from, to) &&
           rows_at_.at(Phase(from)) + rows_at_.at(Phase(to)) > 2;
  }

 private:
  int64_t Phase(absl::CivilSecond time) const {
    return (time - absl::CivilSecond(-1)) % period_;
  }

  int64_t period_;
  std::map<int64_t, int> rows_at_;
};

// The whole days that a table leaves out on purpose.
class DaysOff {
 public:
  DaysOff(const Timeline& timeline, int64_t usual)
      : lag_(usual < kDay ? 1 : 0) {
    if (!timeline.has_dates) return;
    std::set<absl::CivilDay> days;
    has_weekends_off_ = true;
    for (const Point& point : timeline.points) {
      const absl::CivilDay day(point.local);
      days.insert(day);
      if (IsWeekend(day) && IsWeekend(DayEndedBy(point)))
        has_weekends_off_ = false;
    }
    const absl::CivilDay first = *days.begin(), last = *days.rbegin();
    has_holidays_off_ =
        has_weekends_off_ &&
        absl::NextWeekday(first, absl::Weekday::saturday) < last;
    has_most_off_ = usual < kDay && !timeline.is_stretched &&
                    2 * std::ssize(days) <= last - first;
  }

  // In seconds. A day that is there in part does not count.
  int64_t TimeBetween(const Point& from, const Point& to) const {
    const absl::CivilDay first = DayEndedBy(from) + 1, end(to.local);
    if (has_most_off_) return kDay * std::max<int64_t>(end - first, 0);
    absl::CivilDay day = first;
    while (day < end && ((has_weekends_off_ && IsWeekend(day)) ||
                         (has_holidays_off_ && IsCommonHoliday(day))))
      ++day;
    return kDay * (day - first);
  }

 private:
  // A row may bear the time at which its step ends, and so the next day's date.
  absl::CivilDay DayEndedBy(const Point& point) const {
    return absl::CivilDay(point.local - lag_);
  }

  int lag_;
  bool has_weekends_off_ = false, has_holidays_off_ = false,
       has_most_off_ = false;
};

class StepJudge {
 public:
  StepJudge(const Timeline& timeline, int64_t usual)
      : timeline_(timeline), usual_(usual), days_off_(timeline, usual) {
    for (const int64_t period : {kHour, kDay, kWeek}) {
      const Pattern& pattern = patterns_.emplace_back(timeline.points, period);
      if (IsKeptThroughout(pattern)) kept_patterns_.push_back(pattern);
    }
  }

  // Whether point `k` follows the one before it.
  bool Follows(size_t k) {
    const Point &from = timeline_.points[k - 1], &to = timeline_.points[k];
    const int64_t step = Between(from, to);
    if (usual_ >= kShortestMonth)
      return IsAbout(step, usual_) || std::abs(step - usual_) < kMonthsDiffer;
    const int64_t off = days_off_.TimeBetween(from, to);
    const auto has_gap = [&](const Pattern& pattern) {
      return pattern.HasGap(from.local, to.local) ||
             pattern.HasGap(from.local, to.local - off);
    };
    return IsAbout(step, usual_) ||
           (off > 0 && IsAbout(to.local - from.local - off, usual_)) ||
           IsOfTypicalYear(from, to) || IsChangeOfClocks(from, to) ||
           std::ranges::any_of(step > usual_ ? patterns_ : kept_patterns_,
                               has_gap);
  }

 private:
  bool IsKeptThroughout(const Pattern& pattern) const {
    const auto breaks = [&](const Point& from, const Point& to) {
      return !to.follows_unknown &&
             !pattern.AreNeighbours(from.local, to.local) &&
             !pattern.AreNeighbours(from.local,
                                    to.local - days_off_.TimeBetween(from, to));
    };
    return std::ranges::adjacent_find(timeline_.points, breaks) ==
           timeline_.points.end();
  }

  // It has no 29 February, and each month may be of another year.
  bool IsOfTypicalYear(const Point& from, const Point& to) const {
    const auto typical = [](absl::CivilSecond time) {
      return absl::CivilSecond(2001, time.month(), time.day(), time.hour(),
                               time.minute(), time.second());
    };
    return IsAbout(typical(to.local) - typical(from.local), usual_);
  }

  bool IsWhole(absl::CivilSecond midnight) const {
    return timeline_.points.front().local <= midnight + usual_ &&
           timeline_.points.back().local >= midnight + kDay - usual_;
  }

  bool IsChangeOfClocks(const Point& from, const Point& to) {
    const int64_t shift = Between(from, to) - usual_;
    const absl::CivilDay day(to.local);
    if (std::abs(shift) != kHour || to.offset_seconds ||
        (last_change_ && day - *last_change_ < kLeastDaysBetweenChanges))
      return false;
    last_change_ = day;
    if (!timeline_.has_dates) {
      // A day of 23 or 25 hours fits no game by chance, but a part of one may.
      const int hour = std::min(from.local + usual_, to.local).hour();
      return std::abs(hour - kHourOfChange) <= (IsWhole(day) ? 1 : 0);
    }
    // A day's 25th hour looks like the next day's first.
    return DoClocksChange(day, shift) ||
           DoClocksChange(absl::CivilDay(from.local - 2 * kHour), shift);
  }

  const Timeline& timeline_;
  const int64_t usual_;
  const DaysOff days_off_;
  // Only the latter excuse a short step: rows that other hours or days lack are
  // too many.
  std::vector<Pattern> patterns_, kept_patterns_;
  std::optional<absl::CivilDay> last_change_;
};

// Whether times of day begin a tariff's bands. Among equal steps of which some
// are lost, most would still be the shortest.
bool AreBands(const std::vector<Point>& points,
              const std::vector<int64_t>& lengths) {
  const bool run_forward =
      std::ranges::adjacent_find(points, std::greater_equal(), &Point::local) ==
      points.end();
  return run_forward && points.back().local - points.front().local <= kDay &&
         lengths[(lengths.size() - 1) / 2] > kHour &&
         !IsAbout(lengths[lengths.size() / 2], lengths[0]);
}

// Gives each time of day the day that it belongs to.
void CountDays(Timeline& timeline) {
  for (size_t k = 1; k < timeline.points.size(); ++k) {
    const absl::CivilSecond before = timeline.points[k - 1].local;
    absl::CivilSecond& time = timeline.points[k].local;
    if (!timeline.has_dates) {
      // A small step back is one, and a large one is the next day.
      while (before - time > kHour) time += kDay;
    } else if (before.hour() == 23 && time == absl::CivilDay(before)) {
      time += kDay;  // Some exports end each day with its own midnight.
    }
  }
}

}  // namespace

std::optional<Misstep> FindMisstep(Timeline timeline) {
  using enum Misstep::Kind;
  CountDays(timeline);
  const std::vector<Point>& points = timeline.points;
  const std::vector<int64_t> lengths = StepLengths(points);
  if (lengths.empty()) return std::nullopt;
  const int64_t usual = lengths[(lengths.size() - 1) / 2];
  if (!timeline.has_dates) {
    // Newest first, nearly each row would seem to be of the next day.
    const int64_t midnights = absl::CivilDay(points.back().local) -
                              absl::CivilDay(points.front().local);
    if (usual > kDay / 2 && usual < kDay && midnights > 0)
      return Misstep{kBackwards, points[1].row};
    if (AreBands(points, lengths)) return std::nullopt;
  }
  StepJudge judge(timeline, usual);
  for (size_t k = 1; k < points.size(); ++k) {
    if (points[k].follows_unknown || judge.Follows(k)) continue;
    const int64_t step = Between(points[k - 1], points[k]);
    return Misstep{step < 0    ? kBackwards
                   : step == 0 ? kRepeated
                               : kUneven,
                   points[k].row};
  }
  return std::nullopt;
}

}  // namespace nashd
