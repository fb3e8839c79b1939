#include "agent/file/time_columns.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "agent/base/text.h"
#include "agent/file/numbered_times.h"
#include "agent/file/row_kinds.h"
#include "agent/file/time_steps.h"
#include "agent/file/written_time.h"

namespace nashd {
namespace {

// A date on this many rows in a row is that of a day's steps.
constexpr int kLeastStepsOfDay = 20;
// Fewer may be equal by chance.
constexpr int kLeastTellingSteps = 4;

// A large number is a time only where the header says so: a spreadsheet's day,
// or seconds or milliseconds since 1970.
std::optional<WrittenTime> NumberAsTime(const std::string& cell,
                                        const std::string& header) {
  double number = 0;
  if (!absl::SimpleAtod(cell, &number) || !(number >= 0)) return std::nullopt;
  const bool is_serial = number > 3e4 && number < 7e4;
  const double seconds = is_serial       ? (number - 25569) * 86400
                         : number > 1e12 ? number / 1000
                                         : number;
  if (seconds < 1e9 || seconds > 4e9 || !NamesTime(header)) return std::nullopt;
  const absl::CivilSecond time =
      absl::CivilSecond(1970) + std::llround(seconds);
  const absl::CivilDay day(time);
  if (is_serial && time == day) return WrittenTime{.day = day};
  return WrittenTime{day, time - absl::CivilSecond(day),
                     is_serial ? std::nullopt : std::optional(0)};
}

// Such a time belongs to a car or a job, and not to a step.
bool NamesEvent(const std::string& header) {
  return std::ranges::any_of(std::array{"arriv", "depart", "plug", "leav",
                                        "deadline", "ankunft", "abfahrt"},
                             [&](const char* part) {
                               return absl::StrContains(Folded(header), part);
                             });
}

// In days, from the earliest to the latest.
int64_t SpanOf(const TimeColumn& column) {
  std::set<absl::CivilDay> days;
  for (const auto& time : column.times) {
    if (time && time->day) days.insert(*time->day);
  }
  return days.empty() ? 0 : *days.rbegin() - *days.begin();
}

// Of the ways that read most of its cells, those that read most.
std::vector<TimeColumn> ReadTimes(const std::string& header,
                                  const CsvRows& rows, size_t index) {
  const auto is_time = [&](const CsvRow* row) {
    return WrittenTime::IsOne(row->Cell(index)) ||
           NumberAsTime(row->Cell(index), header);
  };
  if (!is_time(rows[0]) && !is_time(rows[1])) return {};
  // Few seconds since 1970 look like 2024011523 twice in a row.
  const bool is_written = WrittenTime::IsOne(rows[0]->Cell(index)) &&
                          WrittenTime::IsOne(rows[1]->Cell(index));
  const bool is_utc = absl::StrContains(Folded(header), "utc");
  std::vector<TimeColumn> ways;
  size_t most = rows.size() / 2 + 1;
  for (const WrittenTime::Order order : WrittenTime::kOrders) {
    TimeColumn column{.indices = {index},
                      .is_likely = index == 0 || NamesTime(header)};
    size_t count = 0;
    for (const CsvRow* row : rows) {
      auto& time = column.times.emplace_back(
          is_written ? std::nullopt : NumberAsTime(row->Cell(index), header));
      if (!time) time = WrittenTime::Of(row->Cell(index), order);
      if (!time) continue;
      if (is_utc && time->day && !time->offset_seconds)
        time->offset_seconds = 0;
      ++count;
      column.has_days |= time->day.has_value();
      column.has_clock |= time->seconds.has_value();
    }
    if (count > most) ways.clear();
    if (count < most) continue;
    most = count;
    ways.push_back(std::move(column));
    if (!ways.back().has_days) break;
  }
  std::vector<int64_t> spans(ways.size());
  std::ranges::transform(ways, spans.begin(), SpanOf);
  for (size_t k = 0; k < ways.size(); ++k)
    ways[k].is_stretched = spans[k] > std::ranges::min(spans);
  return ways;
}

bool HoldsMonths(const TimeColumn& column) {
  return !column.has_clock &&
         std::ranges::all_of(column.times, [](const auto& time) {
           return !time || !time->day || time->day->day() == 1;
         });
}

// The two may be the same column.
Timeline Join(const TimeColumn& days, const TimeColumn& clock) {
  Timeline timeline{.has_dates = days.has_days,
                    .is_stretched = days.is_stretched};
  for (size_t row = 0; row < days.times.size(); ++row) {
    const auto &date = days.times[row], &time = clock.times[row];
    if (!date || !time || date->day.has_value() != days.has_days) continue;
    timeline.points.push_back(
        {row,
         absl::CivilSecond(date->day.value_or(absl::CivilDay())) +
             time->seconds.value_or(0),
         time->offset_seconds,
         !timeline.points.empty() && timeline.points.back().row + 1 < row});
  }
  return timeline;
}

// Leaves one point of each day, if the days have steps that no clock names.
void KeepWholeDays(Timeline& timeline) {
  std::vector<Timeline::Point> days = timeline.points;
  days.erase(std::unique(days.begin(), days.end(),
                         [](const auto& a, const auto& b) {
                           return a.local == b.local;
                         }),
             days.end());
  // The first and the last may be there in part.
  if (std::ssize(timeline.points) >=
      kLeastStepsOfDay * std::max<int64_t>(std::ssize(days) - 2, 1))
    timeline.points = std::move(days);
}

// Whatever its header, a column of dates says when the rows are if it goes in
// steps and no likelier one tells as much. Other dates mean something else.
void DropUnlikelyDates(std::vector<TimeColumn>& columns) {
  bool has_days = false, has_clock = false;
  for (const TimeColumn& column : columns) {
    has_days |= column.is_likely && column.has_days;
    has_clock |= column.is_likely && column.has_days && column.has_clock;
  }
  for (TimeColumn& column : columns) {
    if (column.has_days && !(column.has_clock ? has_clock : has_days))
      column.is_likely = column.is_likely ||
                         HasUsualStep(Join(column, column), kLeastTellingSteps);
  }
  std::erase_if(columns, [](const TimeColumn& column) {
    return column.has_days && !column.is_likely;
  });
}

// Whether the first column names each row, and no time goes in steps: as with
// plants and the days on which they were built. A meter's log has full times.
bool IsRegister(const std::vector<TimeColumn>& columns, const CsvRows& rows,
                size_t own) {
  std::set<std::string> names;
  for (const CsvRow* row : rows) names.insert(row->Cell(0));
  return own != 0 && names.size() == rows.size() &&
         std::ranges::none_of(columns, [](const TimeColumn& column) {
           return column.indices.contains(0) ||
                  (column.has_days && column.has_clock) ||
                  HasUsualStep(Join(column, column), 1);
         });
}

// The first or the last, if it alone has no time: a total, say.
const CsvRow* RowWithoutTime(const TimeColumn& column, const CsvRows& rows) {
  if (rows.size() < 3 ||
      std::ranges::count(column.times, false,
                         &std::optional<WrittenTime>::has_value) != 1)
    return nullptr;
  const CsvRow* row = !column.times.front()  ? rows.front()
                      : !column.times.back() ? rows.back()
                                             : nullptr;
  return row != nullptr &&
                 std::ranges::none_of(row->Cell(*column.indices.begin()),
                                      absl::ascii_isdigit)
             ? row
             : nullptr;
}

TimeFault Describe(const Misstep& misstep, const CsvRows& rows,
                   const std::set<size_t>& columns) {
  const auto shown = [&](size_t row) {
    std::string text;
    for (const size_t column : columns)
      absl::StrAppend(&text, text.empty() ? "" : " ", rows[row]->Cell(column));
    return absl::StrCat("'", Printable(text, 60), "'");
  };
  const std::string now = shown(misstep.row), before = shown(misstep.row - 1);
  return {
      rows[misstep.row],
      absl::StrCat(
          misstep.kind == Misstep::Kind::kBackwards
              ? absl::StrCat(
                    "the rows are not in the order of time, since ", now,
                    " follows ", before,
                    "; sort them oldest first, choose one series with 'where'")
          : misstep.kind == Misstep::Kind::kRepeated
              ? absl::StrCat("several rows have the time ", now,
                             "; choose among them with 'where'")
              : absl::StrCat("the steps are uneven, since ", now, " follows ",
                             before,
                             "; add the rows that are missing, or choose "
                             "others with 'where' or 'first_row'"),
          ", or set 'time: none' to read them as they stand")};
}

}  // namespace

bool NamesTime(const std::string& header) {
  static const std::set<std::string> kWords = absl::StrSplit(
      "t ts dt yyyymmdd utc epoch unix start begin from von van period "
      "interval mtu day "
      "tag hour stunde changed updated fecha hora heure data",
      ' ');
  return std::ranges::any_of(WordsOf(header), [](const std::string& word) {
    return kWords.contains(word) ||
           std::ranges::any_of(
               std::array{"time", "date", "datum", "zeit", "tijd"},
               [&](const char* part) { return absl::StrContains(word, part); });
  });
}

std::optional<TimeFault> FindTimeFault(const CsvRow& header,
                                       const CsvRows& rows, size_t own) {
  if (rows.size() < 2 || ListsThings(header, rows)) return std::nullopt;
  std::vector<TimeColumn> columns;
  for (size_t index = 0; index < rows[0]->cells.size(); ++index) {
    if (index != own && !NamesEvent(header.Cell(index)))
      std::ranges::move(ReadTimes(header.Cell(index), rows, index),
                        std::back_inserter(columns));
  }
  std::ranges::move(NumberedTimes(header, rows, own),
                    std::back_inserter(columns));
  const auto is_same = [&](const TimeColumn& column, const CsvRow* row) {
    return std::ranges::all_of(column.indices, [&](size_t index) {
      return row->Cell(index) == rows[0]->Cell(index);
    });
  };
  // One date and time for all rows says when the table was made.
  std::erase_if(columns, [&](const TimeColumn& column) {
    return column.has_clock &&
           std::ranges::all_of(
               rows, [&](const CsvRow* row) { return is_same(column, row); });
  });
  DropUnlikelyDates(columns);
  if (IsRegister(columns, rows, own)) return std::nullopt;
  const bool has_clock = std::ranges::any_of(columns, &TimeColumn::has_clock);
  // A month with times of day has one typical day.
  std::erase_if(columns, [&](const TimeColumn& column) {
    return has_clock && is_same(column, rows[1]) &&
           !is_same(column, rows.back()) && HoldsMonths(column);
  });
  const bool has_days = std::ranges::any_of(columns, &TimeColumn::has_days);
  std::optional<TimeFault> fault;
  for (const TimeColumn& days : columns) {
    for (const TimeColumn& clock : columns) {
      const bool is_whole =
          days.has_days == has_days && days.has_clock == has_clock;
      if (is_whole ? &days != &clock : !days.has_days || clock.has_days)
        continue;
      if (!days.is_likely) continue;
      const size_t index = *days.indices.begin();
      if (const CsvRow* row =
              has_days ? nullptr : SecondSeries(header, rows, index))
        return TimeFault{
            row,
            "another series begins here, at the same time of day; choose one "
            "with 'where', or set 'time: none' to read them as they stand"};
      if (is_whole && AreGaplessBands(rows, index)) return std::nullopt;
      // Each row may be a day, with the time of its peak.
      if (!is_whole && !is_same(days, rows[1]) &&
          !FindMisstep(Join(days, days)))
        return std::nullopt;
      Timeline timeline = Join(days, clock);
      if (!has_clock) KeepWholeDays(timeline);
      const std::optional<Misstep> misstep = FindMisstep(timeline);
      if (const CsvRow* row = RowWithoutTime(clock, rows);
          row != nullptr && !misstep)
        return TimeFault{
            row,
            "this row alone has no time, and may be a total; leave it out with "
            "'first_row' or 'rows', or set 'time: none'"};
      if (!misstep) return std::nullopt;
      std::set<size_t> shown = days.indices;
      shown.insert(clock.indices.begin(), clock.indices.end());
      if (!fault) fault = Describe(*misstep, rows, shown);
    }
  }
  return fault;
}

}  // namespace nashd
