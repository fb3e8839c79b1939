#include <gmock/gmock.h>

#include <numeric>
#include <set>

#include "absl/strings/match.h"
#include "absl/time/time.h"
#include "agent/file/table.h"

namespace nashd {
namespace {

using Instants = std::vector<absl::Time>;

absl::TimeZone ZoneNamed(const char* name) {
  absl::TimeZone zone;
  EXPECT_TRUE(absl::LoadTimeZone(name, &zone));
  return zone;
}

Instants Every(absl::Duration step, int count, absl::CivilHour from) {
  Instants instants;
  for (int k = 0; k < count; ++k)
    instants.push_back(absl::FromCivil(from, ZoneNamed("Europe/Berlin")) +
                       k * step);
  return instants;
}

std::string Export(const Instants& instants, const std::string& format,
                   const char* zone = "Europe/Berlin") {
  std::string text =
      absl::StrContains(format, ';') ? "date;hour;v\n" : "time;v\n";
  for (const absl::Time instant : instants)
    text += absl::FormatTime(format, instant, ZoneNamed(zone)) + ";1\n";
  return text;
}

// Why it is refused, or "".
std::string Refusal(const std::string& text,
                    const Table::Selection& selection = {"v"}) {
  return MessageOf(Table::Parse(text, "t.csv")->Read(selection).status());
}

class TableTimes : public testing::TestWithParam<const char*> {};

INSTANTIATE_TEST_SUITE_P(
    Formats, TableTimes,
    testing::Values("%Y-%m-%dT%H:%M:%S%Ez", "%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M",
                    "%d.%m.%y %H.%M", "%m/%d/%Y %I:%M %p", "%d-%b-%y %H:%M",
                    "%a, %d %b %Y %H:%M:%S %Z", "%B %d, %Y %I %p",
                    "%Y%m%d:%H%M", "%y/%m/%d %H:%M", "%d-%m-%Y;%H:%M:%S",
                    "%d/%m/%Y;%H", "%s", "%s000", "%H:%M", "%H:%M - %H:59",
                    "%Y-%m-%dT%H", "%Y%m%d%H", "%m/%d/%Y %H", "%b %d, %I:%M %p",
                    "%Hh%M", "%H.%M", "%H%M", "%a %b %d %Y %H:%M:%S GMT%z",
                    "%d%b%Y:%H:%M:%S", "%d-%b-%y %I.%M.%S %p",
                    "%Y年%m月%d日 %H:%M"));

TEST_P(TableTimes, ThatRunBackwardsRepeatOrSkipAreRefused) {
  const Instants hours =
      Every(absl::Hours(1), 30, absl::CivilHour(2026, 12, 23, 6));
  EXPECT_EQ(Refusal(Export(hours, GetParam())), "");
  const std::string newest_first =
      Export({hours.rbegin(), hours.rend()}, GetParam());
  EXPECT_THAT(Refusal(newest_first), testing::HasSubstr("order of time"));
  EXPECT_EQ(Refusal(newest_first, {.column = "v", .ignores_times = true}), "");
  for (const int k : {3, 9, 17}) {
    Instants faulty = hours;
    faulty.insert(faulty.begin() + k, hours[k]);
    EXPECT_THAT(Refusal(Export(faulty, GetParam())),
                testing::HasSubstr("several rows"));
    faulty.erase(faulty.begin() + k, faulty.begin() + k + 2);
    const std::string text = Export(faulty, GetParam());
    EXPECT_THAT(Refusal(text),
                testing::StartsWith(absl::StrCat(
                    "t.csv:", k + 2, ": column 'v': the steps are uneven")));
    EXPECT_EQ(Refusal(text, {"v", 1, k}), "");
  }
}

TEST_P(TableTimes, MayCrossAChangeOfTheClocks) {
  for (const auto& [zone, day] :
       {std::pair("Europe/Berlin", absl::CivilDay(2026, 3, 28)),
        {"Europe/Berlin", absl::CivilDay(2026, 10, 24)},
        {"America/Chicago", absl::CivilDay(2026, 3, 7)}}) {
    EXPECT_EQ(Refusal(Export(Every(absl::Hours(1), 72, day), GetParam(), zone)),
              "");
  }
}

TEST(TableTimesInAnyColumn, AreChecked) {
  const Instants hours =
      Every(absl::Hours(1), 30, absl::CivilHour(2026, 6, 10));
  for (const auto& [header, format] :
       {std::pair("area,HourUTC", "DK1,%Y-%m-%d %H:%M"),
        {",index", "7,%Y-%m-%d %H:%M"},
        {"meter,ds", "7,%FT%T%Ez"},
        {"dt", "%s"},
        {"Date/Time", " %m/%d  %H:%M:%S"},
        {"STN,YYYYMMDD,HH", "260,%Y%m%d,%H"},
        {"OPR_DT,OPR_HR", "%F,%H"},
        {"Hour", "HE%H"},
        {"t", "%H"},
        {"snapshot", "t00%H"},
        {"Time [s]", "%H000"}}) {
    const auto refusal = [&, columns = header,
                          cells = format](const Instants& instants) {
      std::string text = absl::StrCat(columns, ",v\n");
      for (const absl::Time instant : instants)
        text += absl::FormatTime(cells, instant, absl::UTCTimeZone()) + ",1\n";
      return Refusal(text);
    };
    Instants faulty(hours.begin() + 2, hours.begin() + 20);
    EXPECT_EQ(refusal(faulty), "") << header;
    EXPECT_NE(refusal({faulty.rbegin(), faulty.rend()}), "") << header;
    faulty.erase(faulty.begin() + 11);
    EXPECT_NE(refusal(faulty), "") << header;
  }
}

// RE2 complains there of a pattern that is too large for it.
TEST(TableTimesInAnyColumn, LeaveTheTerminalAlone) {
  testing::internal::CaptureStderr();
  EXPECT_EQ(Refusal("t,note,v\nMär 1 0:00,früh,1\nMär 1 1:00,spät,1\n"), "");
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(TableTimesOfTheCalendar, AreChecked) {
  for (std::vector<std::string> cells : std::vector<std::vector<std::string>>{
           {"month", "Oct-26", "Nov-26", "Dec-26", "Jan-27", "Feb-27"},
           {"quarter", "2026-Q2", "2026-Q3", "2026-Q4", "2027-Q1", "2027-Q2"},
           {"week", "2026-W51", "2026-W52", "2026-W53", "2027-W01", "2027-W02"},
           {"year", "2024", "2025", "2026", "2027", "2028", "2029", "2030"},
           {"year,month", "26,9", "26,10", "26,11", "26,12", "27,1", "27,2",
            "27,3", "27,4", "27,5"},
           {"read", "2026-01-14", "2026-02-12", "2026-03-17", "2026-04-14",
            "2026-05-13"},
           {"date", "2026-01-01", "2026-01-15", "2026-02-01", "2026-02-15",
            "2026-03-01"}}) {
    const auto refusal = [&] {
      std::string text = cells[0] + ",v\n";
      for (size_t k = 1; k < cells.size(); ++k) text += cells[k] + ",1\n";
      return Refusal(text);
    };
    EXPECT_EQ(refusal(), "") << cells[0];
    std::reverse(cells.begin() + 1, cells.end());
    EXPECT_THAT(refusal(), testing::HasSubstr("order of time")) << cells[0];
    std::reverse(cells.begin() + 1, cells.end());
    cells.erase(cells.begin() + 3);
    EXPECT_THAT(refusal(), testing::HasSubstr("uneven")) << cells[0];
  }
}

TEST(TableTimesInAPattern, AreRead) {
  const absl::TimeZone zone = ZoneNamed("Europe/Berlin");
  const auto is_weekend = [&](absl::Time time) {
    return zone.At(time).cs.day() % 7 >= 5;  // Of December 2026.
  };
  const auto is_night = [&](absl::Time time) {
    return zone.At(time).cs.hour() < 8 || zone.At(time).cs.hour() > 18;
  };
  const std::vector<std::function<bool(absl::Time)>> gaps = {
      is_weekend, is_night, std::not_fn(is_night), std::not_fn(is_weekend),
      [&](absl::Time time) { return is_weekend(time) || is_night(time); }};
  for (const auto& is_left_out : gaps) {
    Instants instants =
        Every(absl::Minutes(15), 96 * 11, absl::CivilHour(2026, 12, 3));
    std::erase_if(instants, is_left_out);
    EXPECT_EQ(Refusal(Export(instants, "%d.%m.%Y %H:%M")), "");
    instants.erase(instants.begin() + 100);
    EXPECT_NE(Refusal(Export(instants, "%d.%m.%Y %H:%M")), "");
  }
  EXPECT_EQ(
      Refusal(Export(Every(absl::Hours(1), 72, absl::CivilHour(2026, 12, 3)),
                     "%d.%m.%Y")),
      "");
  EXPECT_EQ(Refusal("date,hour,v\n27.10.24,24,1\n27.10.24,25,1\n"
                    "28.10.24,1,1\n28.10.24,2,1\n"),
            "");
  for (const char* text :
       {"month,v\n2026-01-31,1\n2026-02-28,1\n2026-03-31,1\n2026-04-30,1\n",
        "t,v\n2008-02-28 22:00,1\n2008-02-28 23:00,1\n2015-03-01 00:00,1\n",
        "gas day,t,v\n1.5.26,22:00,1\n1.5.26,2:00,1\n2.5.26,6:00,1\n",
        "date,he,v\n11/1/26,1,1\n11/1/26,2,1\n11/1/26,2,1\n11/1/26,3,1\n",
        "t,v\n23:00,1\n0:00,1\n1:00,1\n1:00,1\n2:00,1\n",
        "season,t,v\na,0:00,1\na,12:00,1\nb,0:00,1\nb,12:00,1\n",
        "register,t,v\nN,0:00,1\nD,12:00,1\nN,0:00,1\nD,12:00,1\n",
        "t,v\n10:00:02,1\n10:15:01,1\n10:29:58,1\n10:45:00,1\n",
        "t,v\n1.5.26 22:00,1\n1.5.26 23:00,1\n1.5.26 00:00,1\n2.5.26 01:00,1\n",
        "made,t,v\n1.5.26 9:00,0:00,1\n1.5.26 9:00,1:00,1\n",
        "day,peak time,v\n1.5.26,18:00,1\n2.5.26,7:15,1\n3.5.26,19:30,1\n",
        "car,arrival,v\na,17:00,1\nb,18:00,1\nc,19:00,1\nd,21:00,1\n"})
    EXPECT_EQ(Refusal(text), "") << text;
}

TEST(TableTimesInAPattern, ExcuseNoOtherGap) {
  for (const char* text :
       {"t,v\n2026-03-15 00:00,1\n2026-03-15 01:00,1\n2026-03-15 03:00,1\n",
        "t,v\n2026-03-29T00:00Z,1\n2026-03-29T01:00Z,1\n2026-03-29T03:00Z,1\n",
        "t,v\n29.3.26 10:00,1\n29.3.26 11:00,1\n29.3.26 13:00,1\n",
        "t,v\n30.3.26 0:00,1\n30.3.26 2:00,1\n30.3.26 3:00,1\n",
        "t (UTC),v\n29.3.26 0:00,1\n29.3.26 1:00,1\n29.3.26 3:00,1\n",
        "t,v\n1.5.26 0:00,1\n1.5.26 18:00,1\n1.5.26 0:00,1\n1.5.26 18:00,1\n",
        "register,t,v\nIn,0:00,1\nIn,12:00,1\nOut,0:00,1\nOut,12:00,1\n",
        "t,v\n0:00,1.5\n1:00,2.3\n2:00,3.5\n,2.4\n",
        "t,v\n,7.3\n0:00,1.5\n1:00,2.3\n2:00,3.5\n",
        "t,v\n2026-01-01,1\n2026-02-01,1\n2026-04-01,1\n",
        "t,v\n2026-12-01,1\n2026-12-01,1\n2026-12-02,1\n2026-12-02,1\n",
        "made,t,v\n1.5.26 9:00,1:00,1\n1.5.26 9:00,0:00,1\n",
        "t,v\n0:00,1\n1:00,1\n2:00,1\n2:15,1\n2:30,1\n"})
    EXPECT_NE(Refusal(text), "") << text;
  Instants days = Every(absl::Hours(24), 10, absl::CivilHour(2026, 6, 1));
  days.erase(days.begin() + 3);
  EXPECT_NE(Refusal(Export(days, "%F")), "");
}

// In Berlin, every so many hours of the days for which `is_there` holds.
Instants HoursOf(int year, const std::function<bool(absl::CivilDay)>& is_there,
                 int every = 1) {
  Instants hours = Every(absl::Hours(1), 8760, absl::CivilHour(year));
  const absl::TimeZone zone = ZoneNamed("Europe/Berlin");
  std::erase_if(hours, [&](absl::Time time) {
    const absl::CivilHour hour = absl::ToCivilHour(time, zone);
    return hour.hour() % every != 0 || !is_there(absl::CivilDay(hour));
  });
  return hours;
}

TEST(TableTimesOfWorkingDays, MayLackHolidaysButNoOtherDay) {
  using Days = std::set<std::pair<int, int>>;
  const auto refusal = [](int year, const Days& off, const char* format,
                          int every = 12, int lag = 0) {
    const auto is_worked = [&](absl::CivilDay day) {
      return absl::GetWeekday(day) < absl::Weekday::saturday &&
             !off.contains({day.month(), day.day()});
    };
    Instants hours = HoursOf(year, is_worked, every);
    for (absl::Time& hour : hours) hour += absl::Hours(lag);
    return Refusal(Export(hours, format));
  };
  const std::vector<std::pair<int, Days>> calendars = {
      {2026,
       {{1, 1}, {4, 3}, {4, 6}, {5, 1}, {5, 14}, {5, 25}, {12, 24}, {12, 25}}},
      {2025, {{4, 18}, {4, 21}, {5, 5}, {5, 26}, {8, 25}, {12, 26}}},
      {2026, {{1, 19}, {2, 16}, {6, 19}, {7, 3}, {9, 7}, {10, 12}, {11, 26}}},
      {2019, {{4, 22}, {5, 8}, {5, 30}, {6, 10}, {8, 15}, {11, 1}, {11, 11}}}};
  for (auto [year, off] : calendars) {
    EXPECT_EQ(refusal(year, off, "%Y-%m-%dT%H:%M:%S%Ez"), "") << year;
    EXPECT_EQ(refusal(year, off, "%d.%m.%Y", 24), "") << year;
    EXPECT_EQ(refusal(year, off, "%d.%m.%Y %H:%M", 12, 12), "") << year;
    off.insert({3, 12});
    EXPECT_THAT(refusal(year, off, "%d.%m.%Y %H:%M"),
                testing::HasSubstr("follows '11.03."));
  }
  // One who works at weekends has no holidays.
  const Instants spring = HoursOf(2026, [](absl::CivilDay day) {
    const int64_t since_may_day = day - absl::CivilDay(2026, 5, 1);
    return since_may_day != 0 && std::abs(since_may_day) < 9;
  });
  EXPECT_THAT(Refusal(Export(spring, "%d.%m.%Y %H:%M")),
              testing::HasSubstr("follows '30.04."));
}

TEST(TableTimesThatGetFiner, AreRefusedUnlessEachDayHasThem) {
  const absl::CivilHour first(2025, 9, 25);
  const Instants hours = Every(absl::Hours(1), 144, first);
  for (const int count : {2, 8, 96, 400}) {
    Instants finer = hours;
    std::ranges::copy(Every(absl::Minutes(15), count, first + 144),
                      std::back_inserter(finer));
    EXPECT_THAT(Refusal(Export(finer, "%d.%m.%Y %H:%M")),
                testing::HasSubstr("uneven"))
        << count;
  }
  Instants extra = hours;
  for (int day = 5; day >= 0; --day) {
    const int k = 24 * day + 18;
    extra.insert(extra.begin() + k + 1, hours[k] + absl::Minutes(30));
    EXPECT_EQ(Refusal(Export(extra, "%d.%m.%Y %H:%M")).empty(), day == 0)
        << day;
  }
}

TEST(TableTimesOfChosenDays, AreReadIfEachIsWhole) {
  for (const char* format :
       {"%Y-%m-%dT%H:%M:%S%Ez", "%d/%m/%y %H:%M", "%d-%m-%Y;%H"}) {
    const auto of_days = [](const std::set<int>& days) {
      return HoursOf(2026, [&](absl::CivilDay day) {
        return days.contains(absl::GetYearDay(day));
      });
    };
    for (const std::set<int>& days : {std::set{15, 105, 196, 288},
                                      {1, 91, 182, 274},
                                      {14, 17, 18, 200, 201}}) {
      Instants hours = of_days(days);
      EXPECT_EQ(Refusal(Export(hours, format)), "") << format;
      hours.erase(hours.begin() + 24);
      EXPECT_THAT(Refusal(Export(hours, format)), testing::HasSubstr("uneven"));
    }
    // As 3 January, February and April, these would be far apart.
    EXPECT_NE(Refusal(Export(of_days({60, 61, 63}), format)), "") << format;
  }
}

TEST(TableTimesWithoutDates, MayChangeTheClocksAsAnyZoneDoes) {
  for (const auto& [zone, spring, autumn] :
       {std::tuple("Europe/London", 88, 298),
        {"Europe/Helsinki", 88, 298},
        {"America/Chicago", 67, 305}}) {
    for (const int day : {spring, autumn}) {
      const Instants instants =
          Every(absl::Minutes(15), 96 * 3, absl::CivilDay(2026, 1, day - 1));
      EXPECT_EQ(Refusal(Export(instants, "%H:%M", zone)), "") << zone << day;
    }
  }
  EXPECT_NE(Refusal("t,v\n0:00,1\n1:00,1\n2:00,1\n4:00,1\n5:00,1\n"), "");
  Instants twice = Every(absl::Hours(1), 72, absl::CivilHour(2026, 12, 1));
  twice.erase(twice.begin() + 50);
  twice.erase(twice.begin() + 2);
  EXPECT_NE(Refusal(Export(twice, "%H:%M")), "");
}

TEST(TableTimesSortedByTheClock, AreOutOfOrderWhereThatGoesBack) {
  EXPECT_NE(Refusal("t,v\n25.10.26 1:30,1\n25.10.26 2:00,1\n25.10.26 2:00,1\n"
                    "25.10.26 2:30,1\n25.10.26 2:30,1\n25.10.26 3:00,1\n"),
            "");
}

TEST(TableRowsThatAreNoSteps, AreRead) {
  for (const char* text :
       {"from,v\n00:00,1\n08:00,1\n10:00,1\n14:00,1\n18:00,1\n22:00,1\n",
        "from,v\n22:00,1\n06:00,1\n17:00,1\n", "from,v\n06:00,1\n22:00,1\n",
        "from,v\n0:00,1\n6:00,1\n12:00,1\n22:00,1\n",
        "valid from,v\n15.1.26,1\n15.4.26,1\n15.10.26,1\n30.11.26,1\n",
        "id,start,v\n1,18:10,1\n2,17:30,1\n3,19:45,1\n4,17:30,1\n5,22:00,1\n",
        "T,v\n20,1\n21,1\n21,1\n20,1\n19,1\n21,1\n22,1\n21,1\n",
        "id,arrival time,v\n1,1.5.26 18:00,1\n2,1.5.26 17:00,1\n",
        "plant,date,v\na,1.3.98,1\nb,1.3.11,1\nc,4.7.05,1\nd,1.3.11,1\n",
        "hour,v\n0,1\n7,1\n17,1\n21,1\n",
        "from,to,v\n0:00,7:00,1\n7:00,8:00,1\n8:00,9:00,1\n9:00,24:00,1\n",
        "from,to,v\n23:00,5:59,1\n6:00,6:59,1\n7:00,7:59,1\n8:00,22:59,1\n",
        "band,v\n00:00-07:00,1\n07:00-08:00,1\n08:00-09:00,1\n09:00-00:00,1\n",
        "band,v\n7am to 8am,1\n8am to 9am,1\n9am to 5pm,1\n5pm to 7am,1\n",
        "from,to,v\n1.1.26,31.3.26,1\n1.4.26,30.9.26,1\n1.10.26,31.12.26,1\n",
        "car,start,v\na,18:30,1\nb,17:00,1\nc,17:00,1\n",
        "EV ID,arrival time,v\n7,18:30,1\n3,17:00,1\n4,21:00,1\n",
        "time,Vehicle,v\n1.5.26 18:30,van,1\n1.5.26 17:00,bus,1\n"})
    EXPECT_EQ(Refusal(text), "") << text;
}

TEST(TableRowsThatAreNoSteps, AreToldFromStepsThatAreLostOrOutOfOrder) {
  for (const char* text :
       {"from,v\n21:00,1\n17:00,1\n07:00,1\n00:00,1\n",
        "from,v\n0:00,1\n7:00,1\n7:00,1\n17:00,1\n",
        "t,v\n0:00,1\n3:00,1\n6:00,1\n12:00,1\n15:00,1\n",
        "from,to,v\n7:00,8:00,1\n8:00,9:00,1\n10:00,11:00,1\n",
        "from,to,v\n9:00,10:00,1\n8:00,9:00,1\n7:00,8:00,1\n",
        "from,to,v\n1.1.26,31.1.26,1\n1.2.26,28.2.26,1\n1.4.26,30.4.26,1\n",
        "day,day again,v\n1.5.26,1.5.26,1\n1.5.26,1.5.26,1\n2.5.26,2.5.26,1\n",
        "mtu,v\n0:00-1:00,1\n1:00-2:00,1\n2:00-2:15,1\n2:15-2:30,1\n",
        "t,v\n22:00,1\n23:00,1\n0:00,1\n4:00,1\n5:00,1\n",
        "t,v\n23:41,1\n23:58,1\n0:03,1\n0:44,1\n",
        ",date,v\n0,3.5.26,1\n1,2.5.26,1\n2,1.5.26,1\n",
        "car,start,v\na,18:00,1\na,17:00,1\na,16:00,1\n",
        "time,home,v\n18:00,3,1\n17:00,4,1\n16:00,5,1\n",
        "id,time,v\n1,18:00,1\n2,17:00,1\n3,16:00,1\n"})
    EXPECT_NE(Refusal(text), "") << text;
  // Hours that turn into quarters are steps, however well they fit together.
  EXPECT_NE(
      Refusal("from,to,v\n30.9.25 22:00,30.9.25 23:00,1\n"
              "30.9.25 23:00,1.10.25 0:00,1\n1.10.25 0:00,1.10.25 0:15,1\n"
              "1.10.25 0:15,1.10.25 0:30,1\n"),
      "");
}

TEST(TableTimesInNumbers, AreCheckedAsWrittenOnesAre) {
  using Row = std::function<std::string(absl::CivilMinute)>;
  const auto date = [](absl::CivilMinute time) {
    return absl::StrCat(time.year(), ";", time.month(), ";", time.day(), ";");
  };
  const auto half = [](absl::CivilMinute time) { return time.minute() / 30; };
  const std::vector<std::pair<std::string, Row>> layouts = {
      {"Year;Month;Day;Hour;Minute",
       [&](auto t) {
         return absl::StrCat(date(t), t.hour(), ";", t.minute());
       }},
      {"Year;Month;Day;Hour Ending;Interval",
       [&](auto t) {
         return absl::StrCat(date(t), t.hour() + 1, ";", half(t) + 1);
       }},
      {"Settlement Date;Settlement Period",
       [&](auto t) {
         return absl::StrCat(absl::FormatCivilTime(absl::CivilDay(t)), ";",
                             2 * t.hour() + half(t) + 1);
       }},
      {"period", [&](auto t) { return absl::StrCat(2 * t.hour() + half(t)); }}};
  for (const auto& layout : layouts) {
    const auto refusal = [&](const std::vector<int>& steps) {
      std::string text = layout.first + ";v\n";
      for (const int step : steps)
        text +=
            layout.second(absl::CivilMinute(2026, 12, 30) + 30 * step) + ";1\n";
      return Refusal(text);
    };
    std::vector<int> steps(150);
    std::iota(steps.begin(), steps.end(), 0);
    EXPECT_EQ(refusal(steps), "") << layout.first;
    EXPECT_THAT(refusal({steps.rbegin(), steps.rend()}),
                testing::HasSubstr("order of time"));
    steps.insert(steps.begin() + 20, 20);
    EXPECT_THAT(refusal(steps), testing::HasSubstr("several rows"));
    steps.erase(steps.begin() + 20, steps.begin() + 22);
    EXPECT_THAT(refusal(steps), testing::HasSubstr("uneven"));
  }
}

TEST(TableTimesInNumbers, AreToldFromOtherNumbers) {
  for (const char* text :
       {"period,v\n3,1\n3,1\n3,1\n3,1\n2,1\n2,1\n1,1\n1,1\n",
        "hour,min,v\n0,4,1\n1,7,1\n2,3,1\n3,5,1\n",
        "date,sp,v\n25.10.26,49,1\n25.10.26,50,1\n26.10.26,1,1\n26.10.26,2,1\n",
        "date,sp,v\n29.3.26,45,1\n29.3.26,46,1\n30.3.26,1,1\n30.3.26,2,1\n",
        "month,v\n2026-11,1\n2026-12,1\n2027-01,1\n",
        "hours,v\n22 - 23,1\n23 - 00,1\n00 - 01,1\n",
        "week,v\n2026-11,1\n2026-12,1\n2026-13,1\n",
        "hour,v\n0000,1\n0030,1\n0100,1\n0130,1\n",
        "hour,minute,second,v\n9,59,0,1\n9,59,30,1\n10,0,0,1\n",
        "month,hour,v\n2025-07,0,1\n2025-07,12,1\n2025-08,0,1\n2025-08,12,1\n",
        "year,month,day,v\n99,12,30,1\n99,12,31,1\n00,1,1,1\n",
        "t,v\nDec 31 22:00,1\nDec 31 23:00,1\nJan 1 0:00,1\n",
        "time,v\n,gCO2eq/kWh\n0:00,1\n1:00,1\n", "v\np.u.\n1\n2\n",
        "time,v\n,-\n0:00,1\n1:00,1\n"})
    EXPECT_EQ(Refusal(text), "") << text;
  for (const char* text :
       {"month,v\n2027-01,1\n2026-12,1\n2026-11,1\n",
        "month,v\nJan 2026,1\nFeb 2026,1\nMar 2026,1\nMay 2026,1\n",
        "hours,v\n08 - 09,1\n09 - 10,1\n11 - 12,1\n12 - 13,1\n",
        "day,v\n31.1.26,1\nJanuary Total,1\n1.2.26,1\n"})
    EXPECT_NE(Refusal(text), "") << text;
}

TEST(TableTimesInMonths, MayBeOfABusinessYear) {
  std::string text = "year,month,v\n";
  for (int k = 3; k < 15; ++k)
    absl::StrAppend(&text, "2026,", k % 12 + 1, ",1\n");
  EXPECT_EQ(Refusal(text), "");
}

TEST(TableTimesInMonths, AreEvenWhereverTheyBeginAndEnd) {
  for (int first = 0; first < 36; ++first) {
    std::string text = "month,v\n";
    for (int k = first; k < first + 14; ++k) {
      text += absl::FormatCivilTime(absl::CivilMonth(2026) + k) + ",1\n";
      EXPECT_EQ(Refusal(text), "") << text;
      const std::string skipping =
          text + absl::FormatCivilTime(absl::CivilMonth(2026) + k + 2) + ",1\n";
      EXPECT_EQ(Refusal(skipping).empty(), k == first) << skipping;
    }
  }
}

}  // namespace
}  // namespace nashd
