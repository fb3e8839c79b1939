#include "agent/base/text.h"
#include "agent/cost/json_protocol.h"
#include "agent/remote/http_post.h"
#include "agent/remote/remote_backends.h"

namespace nashd {
namespace {

// Far more than an error shows of a reply.
constexpr size_t kBytesSearched = 1 << 16;

class HttpBackend : public CostBackend {
 public:
  HttpBackend(const BackendContext& context, Url url)
      : context_(context), url_(std::move(url)) {}

  absl::StatusOr<std::vector<double>> Measure(const Request& request,
                                              absl::Time deadline) override {
    ASSIGN_OR_RETURN(const Headers headers, ReadHeaders(context_.cost));
    ASSIGN_OR_RETURN(
        const HttpReply reply,
        PostJson(url_, headers,
                 RequestJson(context_.game, context_.self, request), deadline,
                 context_.cancellation));
    const bool is_success = reply.status / 100 == 2;
    absl::StatusOr<std::vector<double>> costs = ParseReply(reply.body);
    if (is_success && costs.ok()) return costs;
    // Unlike a gateway's or a login's refusal, these come from the model.
    const bool is_of_model = absl::IsAborted(costs.status()) &&
                             (is_success || reply.status == 400 ||
                              reply.status == 422 || reply.status == 500);
    const absl::string_view fault = costs.status().message();
    const std::string message = absl::StrCat(
        is_success ? std::string(fault.substr(0, fault.find('\n')))
                   : absl::StrCat(url_.address.ToString(),
                                  " answered with HTTP status ", reply.status),
        reply.retry_after > absl::ZeroDuration()
            ? ", and asks for a pause of " +
                  absl::FormatDuration(reply.retry_after)
            : "",
        reply.target.empty()
            ? ""
            : absl::StrCat(
                  ", a redirect to ",
                  Printable(WithoutSecrets(reply.target, headers), 1000),
                  "; give that URL if it is the service's"),
        Exhibit("reply",
                WithoutSecrets(reply.body.substr(0, kBytesSearched), headers)));
    return WithPause(is_of_model ? ModelError(message) : Failure(message),
                     reply.retry_after);
  }

 private:
  BackendContext context_;
  Url url_;
};

}  // namespace

std::unique_ptr<CostBackend> MakeHttpBackend(const BackendContext& context) {
  return std::make_unique<HttpBackend>(
      context, Url::Parse(context.cost.target(0)).value());
}

}  // namespace nashd
