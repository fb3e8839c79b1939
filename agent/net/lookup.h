#ifndef AGENT_NET_LOOKUP_H_
#define AGENT_NET_LOOKUP_H_

#include <string>

#include "agent/game/address.h"
#include "agent/net/mailbox.h"

namespace nashd {

// Asks the system's resolver for a host, on threads of its own. gRPC's resolver
// would either bypass NSS, or queue every name behind one that hangs.
class Lookup {
 public:
  // gRPC's target for the host's addresses.
  using Answer = absl::StatusOr<std::string>;

  // `on_answer` must destroy this object.
  Lookup(Loop& loop, Address address, Mailbox<Answer>::OnValue on_answer);

 private:
  void Ask();

  Address address_;
  Mailbox<Answer> answers_;
  Timer ask_again_;
  int questions_ = 0;
};

}  // namespace nashd

#endif  // AGENT_NET_LOOKUP_H_
