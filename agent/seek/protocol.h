#ifndef AGENT_SEEK_PROTOCOL_H_
#define AGENT_SEEK_PROTOCOL_H_

#include <optional>
#include <string>

#include "agent/seek/chair.h"

namespace nashd {

// How a run of `best-reply` finds where to sweep next.
struct Protocol {
  // The one place that decides it, from the first reports of a run.
  static Protocol For(const Game& game, Reports introductions);

  bool has_bids() const {
    return kind != v1::Directive::PROTOCOL_CLEARING &&
           kind != v1::Directive::PROTOCOL_QUOTES;
  }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(kind, outdated);
  }

  v1::Directive::Protocol kind = v1::Directive::PROTOCOL_UNSPECIFIED;
  // See the wire's Directive.
  std::optional<int> outdated;
};

// For the operator.
struct ProtocolText {
  std::string name, reason;
};

// That of a run with this directive, whichever release has issued it.
ProtocolText DescribeProtocol(const Game& game, const v1::Directive& directive);

}  // namespace nashd

#endif  // AGENT_SEEK_PROTOCOL_H_
