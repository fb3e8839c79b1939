#include <httplib.h>

#include "agent/cost/json_protocol.h"
#include "agent/game/address.h"
#include "agent/remote/call_guard.h"
#include "agent/remote/remote_backends.h"

namespace nashd {
namespace {

constexpr size_t kMaxReplyBytes = 16 << 20;

class HttpBackend : public CostBackend {
 public:
  HttpBackend(const BackendContext& context, Url url)
      : context_(context),
        url_(std::move(url)),
        client_(absl::StrCat(url_.is_https ? "https://" : "http://",
                             url_.address.ToString())) {
    client_.set_connection_timeout(4);
    client_.set_tcp_nodelay(true);
    // The guard keeps the time.
    client_.set_read_timeout(std::chrono::hours(24 * 20));
    client_.set_write_timeout(std::chrono::hours(24 * 20));
  }

  absl::StatusOr<std::vector<double>> Measure(const Request& request,
                                              absl::Time deadline) override {
    std::string body;
    httplib::Request post;
    post.method = "POST";
    post.path = url_.path;
    post.set_header("Content-Type", "application/json");
    post.body = RequestJson(context_.game, context_.self, request);
    post.content_receiver = [&](const char* data, size_t size,
                                uint64_t /*offset*/, uint64_t /*total*/) {
      return body.append(data, size).size() <= kMaxReplyBytes;
    };
    const CallGuard guard(context_.cancellation, deadline,
                          [this] { client_.stop(); });
    const httplib::Result reply = client_.send(post);
    const std::string server = url_.address.ToString();
    if (!reply && absl::Now() >= deadline)
      return absl::DeadlineExceededError(server + " is silent");
    if (!reply) {
      return Failure("no reply from ", server, " (",
                     httplib::to_string(reply.error()), " error)");
    }
    if (reply->status / 100 != 2) {
      // Unlike a gateway's or a login's refusal, these come from the model.
      const bool is_of_model =
          reply->status == 400 || reply->status == 422 || reply->status == 500;
      if (is_of_model && absl::IsAborted(ParseReply(body).status())) {
        return ModelError(server, " answered with HTTP status ", reply->status,
                          Exhibit("reply", body));
      }
      return Failure(server, " answered with HTTP status ", reply->status,
                     Exhibit("reply", body));
    }
    return ParseReply(body);
  }

 private:
  BackendContext context_;
  Url url_;
  httplib::Client client_;
};

}  // namespace

std::unique_ptr<CostBackend> MakeHttpBackend(const BackendContext& context) {
  return std::make_unique<HttpBackend>(
      context, Url::Parse(context.cost.target(0)).value());
}

}  // namespace nashd
