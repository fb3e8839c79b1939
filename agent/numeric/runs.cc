#include "agent/numeric/runs.h"

namespace nashd {

Runs::Runs(const std::vector<double>& list) {
  for (int k = 0; k < std::ssize(list); ++k) {
    if (k + 1 < std::ssize(list) && list[k + 1] == list[k]) continue;
    values_.push_back(list[k]);
    ends_.push_back(k + 1);
  }
}

std::vector<double> Runs::List() const {
  std::vector<double> list;
  list.reserve(ends_.empty() ? 0 : ends_.back());
  for (int run = 0; run < std::ssize(ends_); ++run)
    list.resize(ends_[run], values_[run]);
  return list;
}

}  // namespace nashd
