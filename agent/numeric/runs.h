#ifndef AGENT_NUMERIC_RUNS_H_
#define AGENT_NUMERIC_RUNS_H_

#include <initializer_list>
#include <vector>

namespace nashd {

// A list of numbers, kept as its runs of equal ones. The weights of a running
// total, a ramp or a window then take a few numbers, however long the action.
class Runs {
 public:
  Runs() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): it is the same list.
  Runs(const std::vector<double>& list);
  Runs(std::initializer_list<double> list) : Runs(std::vector<double>(list)) {}

  std::vector<double> List() const;

  bool operator==(const Runs&) const = default;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(values_, ends_);
  }

 private:
  std::vector<double> values_;
  std::vector<int> ends_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_RUNS_H_
