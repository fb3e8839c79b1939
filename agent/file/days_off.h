#ifndef AGENT_FILE_DAYS_OFF_H_
#define AGENT_FILE_DAYS_OFF_H_

#include <cstdint>

#include "absl/time/civil_time.h"
#include "agent/file/time_steps.h"

namespace nashd {

bool IsWeekend(absl::CivilDay day);

// The whole days that a table leaves out on purpose: weekends if it has none,
// and then holidays too; or any, if it has but a few chosen days.
class DaysOff {
 public:
  // `timeline` has a point at least.
  DaysOff(const Timeline& timeline, bool has_steps_within_day);

  // A day that is there in part does not count.
  int64_t Between(absl::CivilSecond from, absl::CivilSecond to) const;

 private:
  // A row may bear the time at which its step ends, and so the next day's date.
  absl::CivilDay DayEndedAt(absl::CivilSecond time) const {
    return absl::CivilDay(has_steps_within_day_ ? time - 1 : time);
  }

  bool has_steps_within_day_;
  bool has_weekends_off_ = false, has_holidays_off_ = false,
       has_most_off_ = false;
};

}  // namespace nashd

#endif  // AGENT_FILE_DAYS_OFF_H_
