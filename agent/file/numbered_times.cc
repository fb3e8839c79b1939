#include "agent/file/numbered_times.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"

namespace nashd {
namespace {

constexpr double kHourSeconds = 3600;
// An hour has at most so many numbered parts.
constexpr int kMostParts = 12;

struct Numbers {
  size_t index;
  // By row; NaN where there is none, as for the hour "2B".
  std::vector<double> values;
  double most = 0;
};

// The columns with one of these headers that mostly hold small numbers.
std::vector<Numbers> ColumnsOf(const char* labels, const CsvRow& header,
                               const CsvRows& rows, size_t own, double bound) {
  const std::set<std::string> wanted = absl::StrSplit(labels, ' ');
  std::vector<Numbers> columns;
  for (size_t index = 0; index < header.cells.size(); ++index) {
    if (index == own || !wanted.contains(Label(header.cells[index]))) continue;
    Numbers column{index};
    size_t count = 0;
    for (const CsvRow* row : rows) {
      double value = 0;
      const std::string cell = Folded(row->Cell(index));
      // As in HE01 or t0001.
      const size_t first = std::min(cell.find_first_not_of("het"), cell.size());
      const bool is_small = absl::SimpleAtod(cell.substr(first), &value) &&
                            value >= 0 && value < bound;
      column.values.push_back(is_small ? value : NAN);
      column.most = std::fmax(column.most, column.values.back());
      count += is_small ? 1 : 0;
    }
    if (2 * count > rows.size()) columns.push_back(std::move(column));
  }
  return columns;
}

TimeColumn Dates(const Numbers& year, const Numbers& month,
                 const Numbers& day) {
  TimeColumn dates{.indices = {year.index, month.index, day.index},
                   .has_days = true};
  for (size_t row = 0; row < day.values.size(); ++row) {
    const double y = year.values[row], m = month.values[row],
                 d = day.values[row];
    auto& time = dates.times.emplace_back();
    if (!std::isnan(y + m + d))
      time = WrittenTime{absl::CivilDay(std::lround(y < 70    ? y + 2000
                                                    : y < 100 ? y + 1900
                                                              : y),
                                        std::lround(m), std::lround(d))};
  }
  return dates;
}

// The sum of some columns, each with the seconds that 1 stands for.
TimeColumn Clock(const std::vector<std::pair<const Numbers*, double>>& terms) {
  TimeColumn clock{.has_clock = true};
  for (const auto& [column, unit] : terms) clock.indices.insert(column->index);
  for (size_t row = 0; row < terms[0].first->values.size(); ++row) {
    double seconds = 0;
    for (const auto& [column, unit] : terms)
      seconds += unit * column->values[row];
    auto& time = clock.times.emplace_back();
    if (!std::isnan(seconds))
      time = WrittenTime{.seconds = std::lround(seconds)};
  }
  return clock;
}

// 1830 for half past six, if all values could be meant so.
std::optional<Numbers> AsMilitaryTime(Numbers hours) {
  if (hours.most < 100) return std::nullopt;
  for (double& value : hours.values) {
    const double minutes = std::fmod(value, 100);
    if (minutes >= 60) return std::nullopt;
    value = (value - minutes) / 100 + minutes / 60;
  }
  return hours;
}

// A tariff's periods stay the same for long, and the parts of an hour soon
// begin again.
bool CountsStepsOfDay(const Numbers& periods) {
  const std::vector<double>& values = periods.values;
  int steps = 0;
  for (size_t row = 1; row < values.size(); ++row)
    steps += std::abs(values[row] - values[row - 1]) == 1 ? 1 : 0;
  return 3 * steps >= std::ssize(values) &&
         (periods.most > kMostParts ||
          std::ssize(values) <=
              2 * (periods.most - std::ranges::min(values) + 1));
}

// The longest of which a day has that many, when the clocks go back.
double PeriodLength(double most) {
  for (const double length :
       {kHourSeconds, kHourSeconds / 2, kHourSeconds / 4}) {
    if (most * length <= 25 * kHourSeconds) return length;
  }
  return kHourSeconds / kMostParts;
}

// What most rows that differ from the last differ by; 0 if there is no such
// step, as in a temperature that is also called t.
double StepOf(const std::vector<double>& values) {
  constexpr int kLeastSteps = 5;
  std::vector<double> steps;
  for (size_t row = 1; row < values.size(); ++row) {
    if (const double step = values[row] - values[row - 1]; std::abs(step) > 0)
      steps.push_back(step);
  }
  if (std::ssize(steps) < kLeastSteps || 5 * steps.size() < 2 * values.size())
    return 0;
  std::ranges::sort(steps);
  const double usual = steps[steps.size() / 2];
  const int64_t alike = std::ranges::count_if(steps, [&](double step) {
    return std::abs(step - usual) <= 0.01 * std::abs(usual);
  });
  return 3 * alike >= 2 * std::ssize(steps) ? std::abs(usual) : 0;
}

void AddMonthsOrYears(Numbers year, const std::vector<Numbers>& months,
                      std::vector<TimeColumn>& ways) {
  const Numbers ones{year.index, std::vector<double>(year.values.size(), 1)};
  const Numbers& month = months.empty() ? ones : months[0];
  if (StepOf((months.empty() ? year : month).values) == 0) return;
  ways.push_back(Dates(year, month, ones));
  // A business year keeps its number past December.
  for (size_t row = 0; row < year.values.size(); ++row)
    year.values[row] += month.values[row] < month.values[0] ? 1 : 0;
  ways.push_back(Dates(year, month, ones));
}

// The ways to read numbers whose header says only that they are the time.
void AddClocksWithoutUnit(const Numbers& time, std::vector<TimeColumn>& ways) {
  const double step = StepOf(time.values);
  // 011523 is a month, a day and an hour.
  if (step == 0 || (step == 1 && std::ranges::min(time.values) > 1e4)) return;
  Numbers hundredfold = time;  // For 18.30.
  hundredfold.most *= 100;
  for (double& value : hundredfold.values) value = std::round(100 * value);
  for (const Numbers& written : {time, hundredfold}) {
    const std::optional<Numbers> military = AsMilitaryTime(written);
    if (military && written.most <= 2400)
      ways.push_back(Clock({{&*military, kHourSeconds}}));
  }
  const double unit = step >= 300     ? 1
                      : step >= 5     ? 60
                      : step == 1     ? PeriodLength(time.most)
                      : time.most > 1 ? kHourSeconds
                                      : 24 * kHourSeconds;
  if (step * unit >= 60) ways.push_back(Clock({{&time, unit}}));
}

}  // namespace

std::vector<TimeColumn> NumberedTimes(const CsvRow& header, const CsvRows& rows,
                                      size_t own) {
  const auto columns = [&](const char* labels) {
    return ColumnsOf(labels, header, rows, own, 1e4);
  };
  const std::vector<Numbers>
      years = columns("year yr jahr jaar"),
      months = columns("month mo monat maand"),
      days = columns("day dy tag dag"),
      hours = columns(
          "hour hr hourofday hourending hourbeginning deliveryhour he stunde "
          "uur heure hora ora hh oprhr godzina"),
      minutes = columns("minute min minuut"),
      seconds = columns("second sec sekunde seconde"),
      periods = columns(
          "period settlementperiod sp interval deliveryinterval slot step "
          "timestep quarter halfhour ptu isp oprinterval periodid periode "
          "viertelstunde");
  std::vector<TimeColumn> times;
  if (!years.empty() && !months.empty() && !days.empty())
    times.push_back(Dates(years[0], months[0], days[0]));
  if (!years.empty() && days.empty()) AddMonthsOrYears(years[0], months, times);
  for (const Numbers& hour : hours) {
    if (const std::optional<Numbers> military = AsMilitaryTime(hour))
      times.push_back(Clock({{&*military, kHourSeconds}}));
    for (const Numbers& minute : minutes) {
      for (const Numbers& second : seconds)
        times.push_back(
            Clock({{&hour, kHourSeconds}, {&minute, 60}, {&second, 1}}));
      times.push_back(Clock({{&hour, kHourSeconds}, {&minute, 60}}));
    }
    for (const Numbers& part : periods) {
      const double parts = part.most - std::ranges::min(part.values) + 1;
      if (part.most <= kMostParts)
        times.push_back(
            Clock({{&hour, kHourSeconds}, {&part, kHourSeconds / parts}}));
    }
    times.push_back(Clock({{&hour, kHourSeconds}}));
  }
  for (const Numbers& period : periods) {
    if (hours.empty() && CountsStepsOfDay(period))
      times.push_back(Clock({{&period, PeriodLength(period.most)}}));
  }
  for (const Numbers& time :
       ColumnsOf("t time times timeindex timepoint snapshot hourofyear zeit "
                 "uhrzeit tijd tid",
                 header, rows, own, 1e8)) {
    if (hours.empty()) AddClocksWithoutUnit(time, times);
  }
  return times;
}

}  // namespace nashd
