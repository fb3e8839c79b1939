#ifndef AGENT_BIDS_LINE_SOURCE_H_
#define AGENT_BIDS_LINE_SOURCE_H_

#include <optional>

#include "agent/bids/bid.h"
#include "agent/source/source.h"

namespace nashd {

// The source for a player whose set is an interval: its program is the parabola
// and the kink of its bid. A search finds that on any scale, while cuts lag
// behind a curvature that varies by orders of magnitude.
class LineSource : public FramedSource {
 public:
  // Both must outlive this object.
  LineSource(const ActionSet& set, LineMemory& memory)
      : set_(set), memory_(memory) {}

  Task<Reply> Refine(Study& study, Terms terms) override;
  ActionProgram ProgramAt(const Action& action) const override;
  const Frame& frame() const override { return *frame_; }
  double stiffness() const override;
  Tilt TakeTilt() override;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(center_, earlier_center_, bid_, earlier_bid_, curvature_);
    if constexpr (Archive::is_loading::value) CenterOn(center_);
  }

 private:
  void CenterOn(const Action& action);

  const ActionSet& set_;
  LineMemory& memory_;
  // Of the last study; the frame is absent before the first.
  Action center_;
  std::optional<Frame> frame_;
  // As they would be without a price. The second is from the last TakeTilt.
  Bid bid_{.is_stuck = true}, earlier_bid_{.is_stuck = true};
  Action earlier_center_;
  // The last that was seen.
  double curvature_ = 0;
};

}  // namespace nashd

#endif  // AGENT_BIDS_LINE_SOURCE_H_
