#ifndef AGENT_REPLY_PIVOT_H_
#define AGENT_REPLY_PIVOT_H_

#include <optional>
#include <vector>

#include "agent/reply/bid.h"

// Under a fixed total, a sweep trades each component against one pivot. That
// tells about the component only while the pivot's own cost is smooth.
namespace nashd {

// What a player carries from one sweep to the next.
struct SweepMemory {
  // How far a component is from its bounds and known kinks.
  double SmoothRoom(const ActionSet& set, const Action& action,
                    int component) const;
  // Under a fixed total, the free component with the most of that.
  std::optional<int> Roomiest(const ActionSet& set, const Action& action) const;
  // Keeps the pivot as long as it has a fair share of the best such room.
  void ChoosePivot(const ActionSet& set, const Action& action);
  // Ends `line` where the pivot would reach a known kink.
  void KeepPivotSmooth(const Action& action, Line& line) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(components, pivot, least_spread);
  }

  std::vector<ComponentMemory> components;
  std::optional<int> pivot;
  // For Verification: what the player's straight pieces have had at stake.
  double least_spread = 0;
};

// Tells whether a kink on a line is its component's or the pivot's. It measures
// across the same place with the pivot nudged aside, which moves only the
// latter.
class KinkProbe : public Explorer {
 public:
  // Nothing if no third component has room to take the nudge.
  static std::optional<KinkProbe> For(const Line& line, const Minimum& kink,
                                      const ActionSet& set,
                                      const Action& center);

  const Line& line() const { return line_; }
  std::vector<double> Next() override;
  void Add(double position, double cost) override {
    Insert(samples_, {position, cost});
  }

  // Valid once Next has returned nothing.
  std::optional<ComponentMemory::Kink> PivotsKink() const;
  double blur() const { return side_; }

 private:
  Line line_;
  double position_ = 0, side_ = 0;
  ComponentMemory::Kink if_pivots_;
  Samples samples_;
};

}  // namespace nashd

#endif  // AGENT_REPLY_PIVOT_H_
