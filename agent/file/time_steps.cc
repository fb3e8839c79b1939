#include "agent/file/time_steps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <map>

#include "absl/time/time.h"
#include "agent/file/days_off.h"
#include "agent/file/written_time.h"

namespace nashd {
namespace {

using Point = Timeline::Point;

constexpr int64_t kHour = 3600, kDay = 24 * kHour, kWeek = 7 * kDay;
constexpr int64_t kHalfMonth = 13 * kDay, kMonth = 32 * kDay;
// A step may be off by this part; and by the second where it is of the
// calendar, or of a meter's reader.
constexpr double kJitter = 0.1, kCalendarJitter = 0.25;
// The hour that most clocks skip or repeat. Others are an hour off that.
constexpr int kHourOfChange = 2;
constexpr int kLeastDaysBetweenChanges = 28;

int64_t Between(const Point& from, const Point& to) {
  return to.local - from.local - to.offset_seconds.value_or(0) +
         from.offset_seconds.value_or(0);
}

// Those that go anywhere, in ascending order.
std::vector<int64_t> Steps(const std::vector<Point>& points) {
  std::vector<int64_t> steps;
  for (size_t k = 1; k < points.size(); ++k) {
    if (const int64_t step = Between(points[k - 1], points[k]); step != 0)
      steps.push_back(step);
  }
  std::ranges::sort(steps);
  return steps;
}

std::vector<int64_t> StepLengths(const std::vector<Point>& points) {
  std::vector<int64_t> lengths = Steps(points);
  for (int64_t& length : lengths) length = std::abs(length);
  std::ranges::sort(lengths);
  return lengths;
}

bool IsAbout(int64_t step, int64_t usual) {
  return std::abs(step - usual) <= kJitter * std::abs(usual);
}

int64_t Median(const std::vector<int64_t>& lengths) {
  return lengths[(lengths.size() - 1) / 2];
}

bool AreMostlyEqual(const std::vector<int64_t>& lengths) {
  return 3 * std::ranges::count_if(lengths,
                                   [&](int64_t length) {
                                     return IsAbout(length, Median(lengths));
                                   }) >=
         2 * std::ssize(lengths);
}

// Whether clocks are put forward by `shift` on that day anywhere.
bool DoClocksChange(absl::CivilDay day, int64_t shift) {
  // One for each rule in use.
  static constexpr std::array kZones = {
      "Europe/Berlin",    "America/New_York", "America/Mexico_City",
      "America/Santiago", "America/Asuncion", "America/Sao_Paulo",
      "Australia/Sydney", "Pacific/Auckland", "Asia/Jerusalem",
      "Asia/Beirut",      "Africa/Cairo",     "Africa/Casablanca"};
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
  // Whether besides, an edge of that gap is seen again. A week seldom comes
  // twice, so there both must be, unless the gap is at its end.
  bool HasGap(absl::CivilSecond from, absl::CivilSecond to) const {
    if (!AreNeighbours(from, to)) return false;
    const int before = rows_at_.at(Phase(from)), after = rows_at_.at(Phase(to));
    return period_ < kWeek || IsWeekend(absl::CivilDay(to) - 1)
               ? before + after > 2
               : std::min(before, after) > 1;
  }

 private:
  int64_t Phase(absl::CivilSecond time) const {
    return (time - absl::CivilSecond(-1)) % period_;
  }

  int64_t period_;
  std::map<int64_t, int> rows_at_;
};

class StepJudge {
 public:
  StepJudge(const Timeline& timeline, int64_t usual)
      : timeline_(timeline), usual_(usual), days_off_(timeline, usual < kDay) {
    for (const int64_t period : {kHour, kDay, kWeek}) {
      const Pattern& pattern = patterns_.emplace_back(timeline.points, period);
      if (IsKeptThroughout(pattern)) kept_patterns_.push_back(pattern);
    }
  }

  // Whether point `k` follows the one before it.
  bool Follows(size_t k) {
    const Point &from = timeline_.points[k - 1], &to = timeline_.points[k];
    const int64_t step = Between(from, to);
    if (usual_ >= kHalfMonth)
      return std::abs(step - usual_) <= kCalendarJitter * usual_;
    const int64_t off = kDay * days_off_.Between(from.local, to.local);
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
             !pattern.AreNeighbours(
                 from.local,
                 to.local - kDay * days_off_.Between(from.local, to.local));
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
    const bool is_new_year = to.local.year() == WrittenTime::kNoYear &&
                             to.local.month() < from.local.month();
    return IsAbout(typical(to.local) - typical(from.local) +
                       (is_new_year ? 365 * kDay : 0),
                   usual_);
  }

  // Whether it has all of that day, or begins the evening before.
  bool HasNightOf(absl::CivilSecond midnight) const {
    const absl::CivilSecond first = timeline_.points.front().local;
    return first < midnight ||
           (first <= midnight + usual_ &&
            timeline_.points.back().local >= midnight + kDay - usual_);
  }

  bool IsChangeOfClocks(const Point& from, const Point& to) {
    const int64_t shift = Between(from, to) - usual_;
    const absl::CivilDay day(to.local);
    if (std::abs(shift) != kHour || to.offset_seconds ||
        (last_change_ && day - *last_change_ < kLeastDaysBetweenChanges))
      return false;
    last_change_ = day;
    const int hour = std::min(from.local + usual_, to.local).hour();
    if (!timeline_.has_dates || day.year() == WrittenTime::kNoYear)
      return std::abs(hour - kHourOfChange) <= (HasNightOf(day) ? 1 : 0);
    // Where hours are numbered, it is a day's last that is missing, and its
    // 25th looks like the next day's first.
    return (hour <= kHourOfChange + 2 || hour == 23) &&
           (DoClocksChange(day, shift) ||
            DoClocksChange(
                absl::CivilDay(from.local + 2 * std::min<int64_t>(shift, 0)),
                shift));
  }

  const Timeline& timeline_;
  const int64_t usual_;
  const DaysOff days_off_;
  // Only the latter excuse a short step: rows that other hours or days lack are
  // too many.
  std::vector<Pattern> patterns_, kept_patterns_;
  std::optional<absl::CivilDay> last_change_;
};

// Whether the times begin a tariff's bands or seasons. Among equal steps of
// which some are lost, most would be the shortest, and all its multiples.
bool AreBands(const Timeline& timeline, const std::vector<int64_t>& lengths) {
  const std::vector<Point>& points = timeline.points;
  const bool run_forward =
      std::ranges::adjacent_find(points, std::greater_equal(), &Point::local) ==
      points.end();
  const bool are_long =
      timeline.has_dates
          ? Median(lengths) > kMonth && !timeline.is_stretched
          : Median(lengths) > kHour &&
                points.back().local - points.front().local <= kDay;
  const auto is_multiple = [&](int64_t length) {
    return std::abs(std::remainder(length, lengths[0])) <= kJitter * lengths[0];
  };
  return run_forward && are_long &&
         !(IsAbout(lengths[lengths.size() / 2], lengths[0]) &&
           std::ranges::all_of(lengths, is_multiple));
}

// Whether times of day have neither an order nor a step, as those at which cars
// arrive.
bool AreUnrelated(std::vector<Point> points) {
  const auto has_step = [&] {
    std::vector<int64_t> lengths = StepLengths(points);
    for (int64_t& length : lengths)
      length = std::min(length, std::abs(kDay - length));
    std::ranges::sort(lengths);
    return AreMostlyEqual(lengths);
  };
  if (points.empty() || has_step()) return false;
  // One that passes midnight is in order too.
  std::rotate(points.begin(),
              std::ranges::min_element(points, {}, &Point::local),
              points.end());
  if (std::ranges::is_sorted(points, {}, &Point::local) ||
      std::ranges::is_sorted(points.begin() + 1, points.end(), std::greater(),
                             &Point::local))
    return false;
  std::ranges::sort(points, {}, &Point::local);
  return !has_step();
}

// Gives each time of day the day that it belongs to.
void CountDays(std::vector<Point>& points) {
  for (size_t k = 1; k < points.size(); ++k) {
    // A small step back is one, and a large one is the next day.
    while (points[k - 1].local - points[k].local > kHour)
      points[k].local += kDay;
  }
}

// A date may stand for up to 24 hours that reach past midnight, as a gas day.
void MovePastMidnight(std::vector<Point>& points) {
  absl::CivilSecond opening =
      points.empty() ? absl::CivilSecond() : points[0].local;
  for (size_t k = 1; k < points.size(); ++k) {
    absl::CivilSecond& time = points[k].local;
    if (absl::CivilDay(time) != absl::CivilDay(opening)) {
      opening = time;
    } else if (time < opening && points[k - 1].local - time > kDay / 2) {
      time += kDay;
    }
  }
}

}  // namespace

bool HasUsualStep(const Timeline& timeline, int least_steps) {
  const std::vector<int64_t> steps = Steps(timeline.points);
  return std::ssize(steps) >= least_steps && AreMostlyEqual(steps);
}

std::optional<Misstep> FindMisstep(Timeline timeline) {
  using enum Misstep::Kind;
  std::vector<Point>& points = timeline.points;
  if (!timeline.has_dates && AreUnrelated(points)) return std::nullopt;
  timeline.has_dates ? MovePastMidnight(points) : CountDays(points);
  const std::vector<int64_t> lengths = StepLengths(points);
  if (lengths.empty()) return std::nullopt;
  const int64_t usual = Median(lengths);
  // Newest first, nearly each time of day would seem to be of the next day.
  if (!timeline.has_dates && usual > kDay / 2 && usual < kDay &&
      absl::CivilDay(points.back().local) >
          absl::CivilDay(points.front().local))
    return Misstep{kBackwards, points[1].row};
  if (AreBands(timeline, lengths)) return std::nullopt;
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
