#include "agent/http/http_server.h"

#include <httplib.h>

#include "agent/game/address.h"

namespace nashd {
namespace {

// A page in a browser can reach loopback under a name of its own choosing, by
// pointing that name there.
bool NamesLoopback(const std::string& host) {
  const bool has_port =
      host.rfind(':') != std::string::npos && !host.ends_with(']');
  const auto address = Address::Parse(has_port ? host : host + ":80");
  return host.empty() || (address.ok() && address->IsLoopback());
}

}  // namespace

HttpServer::HttpServer() : server_(std::make_unique<httplib::Server>()) {}

HttpServer::~HttpServer() {
  server_->stop();
  if (thread_.joinable()) thread_.join();
}

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(
    const std::string& address, const std::map<std::string, Page>& pages) {
  ASSIGN_OR_RETURN(const Address parsed, Address::Parse(address));
  std::unique_ptr<HttpServer> started(new HttpServer);
  httplib::Server& server = *started->server_;
  server.new_task_queue = [] { return new httplib::ThreadPool(4); };
  // An idle connection would hold a thread, and delay the exit.
  server.set_keep_alive_max_count(1).set_keep_alive_timeout(1).set_read_timeout(
      2);
  server.set_payload_max_length(0);
  // The default would let two servers share a port.
  server.set_socket_options([](socket_t socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
  });
  server.set_default_headers(
      {{"Cache-Control", "no-store"}, {"X-Content-Type-Options", "nosniff"}});
  for (const auto& entry : pages) {
    server.Get(
        entry.first,
        [page = entry.second, is_private = parsed.IsLoopback()](
            const httplib::Request& request, httplib::Response& response) {
          if (is_private && !NamesLoopback(request.get_header_value("Host"))) {
            response.status = 403;
            return response.set_content(
                "Use localhost or 127.0.0.1 in the URL.\n", "text/plain");
          }
          response.set_content(page.render(), page.content_type);
        });
  }
  if (!server.bind_to_port(parsed.host, parsed.port)) {
    return Failure("cannot serve HTTP on ", address, ": is the port in use?");
  }
  started->thread_ = std::thread([&server] { server.listen_after_bind(); });
  while (!server.is_running())
    std::this_thread::yield();  // Or stop would miss it.
  return started;
}

}  // namespace nashd
