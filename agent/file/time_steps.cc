#include "agent/file/time_steps.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <utility>

#include "absl/time/time.h"

namespace nashd {
namespace {

using Point = Timeline::Point;

constexpr int64_t kHour = 3600, kDay = 24 * kHour, kWeek = 7 * kDay;
constexpr int64_t kShortestMonth = 28 * kDay - kHour, kMonthsDiffer = 4 * kDay;
// A step may be off by this part.
constexpr double kJitter = 0.1;
// The hour that most clocks skip or repeat.
constexpr int kHourOfChange = 2;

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
  Pattern(const std::vector<int64_t>& times, int64_t period) : period_(period) {
    for (const int64_t time : times) ++rows_at_[time % period];
  }

  // Whether no row ever falls into that gap, and an edge of it is seen again.
  bool HasGap(int64_t from, int64_t to) const {
    const auto before = rows_at_.find(from % period_);
    const auto after = std::next(before) == rows_at_.end() ? rows_at_.begin()
                                                           : std::next(before);
    return from < to && to - from < period_ && after->first == to % period_ &&
           before->second + after->second > 2;
  }

 private:
  int64_t period_;
  std::map<int64_t, int> rows_at_;
};

class StepJudge {
 public:
  StepJudge(const Timeline& timeline, int64_t usual)
      : timeline_(timeline), usual_(usual), times_(WorkingTimes()) {
    for (const int64_t period : {kHour, kDay, week_})
      patterns_.emplace_back(times_, period);
  }

  // Whether point `k` follows the one before it.
  bool Follows(size_t k) {
    const Point &from = timeline_.points[k - 1], &to = timeline_.points[k];
    const int64_t step = Between(from, to),
                  weekends =
                      to.local - from.local - (times_[k] - times_[k - 1]);
    if (usual_ >= kShortestMonth)
      return IsAbout(step, usual_) || std::abs(step - usual_) < kMonthsDiffer;
    return IsAbout(step, usual_) || IsAbout(step - weekends, usual_) ||
           IsOfTypicalYear(from, to) || IsChangeOfClocks(from, to) ||
           std::ranges::any_of(patterns_, [&](const Pattern& pattern) {
             return pattern.HasGap(times_[k - 1], times_[k]);
           });
  }

 private:
  // Seconds since a Monday long ago, without the weekends if no row is on one.
  std::vector<int64_t> WorkingTimes() {
    std::vector<int64_t> times;
    for (const Point& point : timeline_.points)
      times.push_back(point.local - absl::CivilSecond(-399, 1, 1));
    if (!timeline_.has_dates || std::ranges::any_of(times, [](int64_t time) {
          return time % kWeek >= 5 * kDay;
        }))
      return times;
    week_ = 5 * kDay;
    for (int64_t& time : times) time -= time / kWeek * 2 * kDay;
    return times;
  }

  // It has no 29 February, and each month may be of another year.
  bool IsOfTypicalYear(const Point& from, const Point& to) const {
    const auto typical = [](absl::CivilSecond time) {
      return absl::CivilSecond(2001, time.month(), time.day(), time.hour(),
                               time.minute(), time.second());
    };
    return IsAbout(typical(to.local) - typical(from.local), usual_);
  }

  bool IsChangeOfClocks(const Point& from, const Point& to) {
    const int64_t shift = Between(from, to) - usual_;
    const absl::CivilDay day(to.local);
    if (std::abs(shift) != kHour || to.offset_seconds ||
        std::exchange(last_change_, day) == day)
      return false;
    if (!timeline_.has_dates)
      return std::min(from.local + usual_, to.local).hour() == kHourOfChange;
    // A day's 25th hour looks like the next day's first.
    return DoClocksChange(day, shift) ||
           DoClocksChange(absl::CivilDay(from.local - 2 * kHour), shift);
  }

  const Timeline& timeline_;
  const int64_t usual_;
  int64_t week_ = kWeek;
  const std::vector<int64_t> times_;
  std::vector<Pattern> patterns_;
  std::optional<absl::CivilDay> last_change_;
};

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
  if (!timeline.has_dates && usual > kDay / 2 && usual < kDay)
    return Misstep{kBackwards, points[1].row};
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
