// One member of a ring that only passes messages, as a baseline for the daemon:
//   bare_ring grpc|tcp OWN_PORT NEXT_PORT BYTES SECONDS
// Each round it sends one message and receives one. It prints the rounds per
// second, and then goes on until it is killed.

#include <arpa/inet.h>
#include <grpcpp/grpcpp.h>
#include <netinet/tcp.h>

#include <atomic>
#include <bit>
#include <chrono>
#include <iostream>
#include <thread>

#include "absl/synchronization/mutex.h"
#include "agent/base/file.h"
#include "nashd/v1/peer.grpc.pb.h"

namespace nashd {
namespace {

class Pace {
 public:
  explicit Pace(double seconds) : seconds_(seconds) {}

  void CountRound() {
    constexpr int kWarmUpRounds = 200;
    const auto now = std::chrono::steady_clock::now();
    if (++rounds_ <= kWarmUpRounds) began_ = now;
    const double elapsed = std::chrono::duration<double>(now - began_).count();
    if (elapsed > seconds_ && !std::exchange(has_printed_, true)) {
      std::cout << (rounds_ - kWarmUpRounds) / elapsed << std::endl;
    }
  }

 private:
  double seconds_;
  int rounds_ = 0;
  std::chrono::steady_clock::time_point began_;
  bool has_printed_ = false;
};

class Sender : public grpc::ClientBidiReactor<v1::Push, v1::Receipt> {
 public:
  Sender(const std::string& address, size_t bytes) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    stub_ = v1::Peer::NewStub(grpc::CreateCustomChannel(
        address, grpc::InsecureChannelCredentials(), arguments));
    push_.add_packets()->mutable_message()->resize(bytes);
    context_.set_wait_for_ready(true);
    stub_->async()->Link(&context_, this);
    AddHold();
    StartCall();
  }

  void Send() {
    if (owed_++ == 0) StartWrite(&push_);
  }
  void OnWriteDone(bool ok) override {
    if (ok && --owed_ > 0) StartWrite(&push_);
  }

 private:
  std::unique_ptr<v1::Peer::Stub> stub_;
  grpc::ClientContext context_;
  v1::Push push_;
  std::atomic<int> owed_ = 0;
};

class Receiver : public v1::Peer::CallbackService,
                 public grpc::ServerBidiReactor<v1::Push, v1::Receipt> {
 public:
  Receiver(Sender& sender, Pace& pace) : sender_(sender), pace_(pace) {}

  ServerBidiReactor* Link(grpc::CallbackServerContext* /*context*/) override {
    StartRead(&push_);
    return this;
  }
  void OnReadDone(bool ok) override {
    if (!ok) return;
    pace_.CountRound();
    sender_.Send();
    StartRead(&push_);
  }
  void OnDone() override {}

 private:
  Sender& sender_;
  Pace& pace_;
  v1::Push push_;
};

void PassOverGrpc(int own_port, int next_port, size_t bytes, Pace& pace) {
  absl::SetMutexDeadlockDetectionMode(
      absl::OnDeadlockCycle::kIgnore);  // As the daemon does.
  Sender sender(absl::StrCat("127.0.0.1:", next_port), bytes);
  Receiver receiver(sender, pace);
  sender.Send();
  grpc::ServerBuilder()
      .AddListeningPort(absl::StrCat("127.0.0.1:", own_port),
                        grpc::InsecureServerCredentials())
      .RegisterService(&receiver)
      .BuildAndStart()
      ->Wait();
}

void PassOverTcp(int own_port, int next_port, size_t bytes, Pace& pace) {
  const auto loopback = [](int port) {
    return std::bit_cast<sockaddr>(
        sockaddr_in{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}});
  };
  const sockaddr own = loopback(own_port), next = loopback(next_port);
  const Descriptor listener(socket(AF_INET, SOCK_STREAM, 0)),
      out(socket(AF_INET, SOCK_STREAM, 0));
  const int on = 1;
  setsockopt(listener.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
  setsockopt(out.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
  if (bind(listener.get(), &own, sizeof(own)) != 0 ||
      listen(listener.get(), 1) != 0)
    return;
  for (int attempt = 0; connect(out.get(), &next, sizeof(next)) != 0;
       ++attempt) {
    if (attempt == 1000) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  const Descriptor in(accept(listener.get(), nullptr, nullptr));
  std::string message(bytes, 'x');
  while (WriteAll(out.get(), message).ok() &&
         recv(in.get(), message.data(), bytes, MSG_WAITALL) > 0)
    pace.CountRound();
}

}  // namespace
}  // namespace nashd

int main(int argc, char** argv) {
  if (argc != 6) return 2;
  alarm(120);  // In case nobody kills it.
  nashd::Pace pace(std::atof(argv[5]));
  const auto pass =
      std::string(argv[1]) == "tcp" ? nashd::PassOverTcp : nashd::PassOverGrpc;
  pass(std::atoi(argv[2]), std::atoi(argv[3]), std::atoi(argv[4]), pace);
  return 1;
}
