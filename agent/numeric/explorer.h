#ifndef AGENT_NUMERIC_EXPLORER_H_
#define AGENT_NUMERIC_EXPLORER_H_

#include <vector>

namespace nashd {

// Learns something about a cost along one line, a batch of positions at a time.
class Explorer {
 public:
  virtual ~Explorer() = default;

  // The positions to measure next; none once it knows enough. It is not called
  // again until Add has been given all of them.
  virtual std::vector<double> Next() = 0;
  virtual void Add(double position, double cost) = 0;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_EXPLORER_H_
