#ifndef AGENT_FILE_WRITTEN_TIME_H_
#define AGENT_FILE_WRITTEN_TIME_H_

#include <array>
#include <optional>
#include <string>

#include "absl/time/civil_time.h"

namespace nashd {

// A date, a time of day or both, as tables have them: 2026-12-24T18:00+01:00,
// 24.12.26, "Dec 24, 2026 6:00 PM" or 18:00. Of a range, it is the start.
struct WrittenTime {
  // 03/04/05 can be read in each of these ways.
  enum class Order { kDayFirst, kMonthFirst, kYearFirst };
  static constexpr std::array kOrders = {Order::kDayFirst, Order::kMonthFirst,
                                         Order::kYearFirst};

  // Stands in where a date names none. It is a leap year.
  static constexpr int kNoYear = 4;

  // Nothing if the cell is neither. `order` counts only where the cell leaves
  // it open.
  static std::optional<WrittenTime> Of(const std::string& cell, Order order);
  // The end of a range such as 07:00-17:00 or "1.4.26 to 30.9.26".
  static std::optional<WrittenTime> EndOf(const std::string& cell, Order order);
  static bool IsOne(const std::string& cell);

  std::optional<absl::CivilDay> day;
  // Since midnight, and ahead of UTC.
  std::optional<int> seconds, offset_seconds;
};

}  // namespace nashd

#endif  // AGENT_FILE_WRITTEN_TIME_H_
