#ifndef AGENT_HTTP_HTTP_SERVER_H_
#define AGENT_HTTP_HTTP_SERVER_H_

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <thread>

#include "agent/base/status.h"

namespace httplib {
class Server;
}

namespace nashd {

// Serves a few read-only pages, on threads of its own, until it is destroyed.
class HttpServer {
 public:
  struct Page {
    std::string content_type;
    std::function<std::string()> render;
  };

  // `pages` is by path. Fails if the address is taken.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(
      const std::string& address, const std::map<std::string, Page>& pages);
  ~HttpServer();

 private:
  HttpServer();

  std::unique_ptr<httplib::Server> server_;
  std::thread thread_;
};

}  // namespace nashd

#endif  // AGENT_HTTP_HTTP_SERVER_H_
