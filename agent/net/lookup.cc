#include "agent/net/lookup.h"

#include <netdb.h>

#include <array>
#include <thread>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"

namespace nashd {
namespace {

// A question asked while the network was down stays unanswered for long after.
constexpr Seconds kAskAgainAfter{2};
constexpr int kMostQuestions = 10;

Lookup::Answer AskResolver(const Address& address) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (const int error =
          getaddrinfo(address.host.c_str(), nullptr, &hints, &first);
      error != 0)
    return Failure("cannot resolve '", address.host,
                   "': ", gai_strerror(error));
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(first,
                                                             freeaddrinfo);
  std::vector<Address> found;
  bool has_ipv6 = false;
  for (const addrinfo* each = first; each != nullptr; each = each->ai_next) {
    std::array<char, NI_MAXHOST> host{};
    getnameinfo(each->ai_addr, each->ai_addrlen, host.data(), host.size(),
                nullptr, 0, NI_NUMERICHOST);
    found.push_back(
        {absl::StrReplaceAll(host.data(), {{"%", "%25"}}), address.port});
    has_ipv6 |= each->ai_family == AF_INET6;
  }
  // One target holds addresses of one family.
  return (has_ipv6 ? "ipv6:" : "ipv4:") +
         absl::StrJoin(found, ",", [&](std::string* out, Address each) {
           if (has_ipv6 && !absl::StrContains(each.host, ':'))
             each.host.insert(0, "::ffff:");
           *out += each.ToString();
         });
}

}  // namespace

Lookup::Lookup(Loop& loop, Address address, Mailbox<Answer>::OnValue on_answer)
    : address_(std::move(address)),
      answers_(loop, std::move(on_answer)),
      ask_again_(loop, [this] { Ask(); }) {
  Ask();
}

void Lookup::Ask() {
  // Detached, since the resolver cannot be interrupted.
  std::thread([address = address_, send = answers_.Sender()] {
    send(AskResolver(address));
  }).detach();
  if (++questions_ < kMostQuestions) ask_again_.Set(kAskAgainAfter);
}

}  // namespace nashd
