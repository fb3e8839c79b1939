#ifndef AGENT_NET_SERVER_H_
#define AGENT_NET_SERVER_H_

#include <memory>
#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/net/loop.h"
#include "agent/net/security.h"

namespace grpc {
class Server;
class ServerBuilder;
class Service;
}  // namespace grpc

namespace nashd {

// A daemon's one port, with health and reflection, and the loop that serves it.
class Server {
 public:
  Server();
  ~Server();

  // Before Listen. `on_listening` runs after it.
  void Add(std::shared_ptr<grpc::Service> service,
           Loop::Task on_listening = {});
  // Fails if the address is taken. With TLS, every caller needs a certificate.
  // Without an address it serves nobody, and only its loop is of use.
  absl::Status Listen(const std::string& address, const Security& security);
  // Ends all calls. What their handlers refer to must live until it returns.
  void Shutdown();

  Loop& loop() { return *loop_; }

 private:
  std::unique_ptr<grpc::ServerBuilder> builder_;
  std::vector<std::shared_ptr<grpc::Service>> services_;
  std::vector<Loop::Task> on_listening_;
  std::unique_ptr<Loop> loop_;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace nashd

#endif  // AGENT_NET_SERVER_H_
