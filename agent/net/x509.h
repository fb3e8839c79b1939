#ifndef AGENT_NET_X509_H_
#define AGENT_NET_X509_H_

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <memory>
#include <string>
#include <vector>

// Ownership and PEM for the few OpenSSL types in use.
namespace nashd {

template <auto kFree>
struct FreeWith {
  void operator()(auto* pointer) const { kFree(pointer); }
};
using Bio = std::unique_ptr<BIO, FreeWith<BIO_free>>;
using Certificate = std::unique_ptr<X509, FreeWith<X509_free>>;
using Key = std::unique_ptr<EVP_PKEY, FreeWith<EVP_PKEY_free>>;

inline Bio BioOver(const std::string& text) {
  return Bio(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())));
}

// Null if the text holds none.
inline Certificate ParseCertificate(const std::string& pem) {
  return Certificate(
      PEM_read_bio_X509(BioOver(pem).get(), nullptr, nullptr, nullptr));
}
inline std::vector<Certificate> ParseCertificates(const std::string& pem) {
  const Bio bio = BioOver(pem);
  std::vector<Certificate> all;
  while (X509* next = PEM_read_bio_X509(bio.get(), nullptr, nullptr, nullptr))
    all.emplace_back(next);
  ERR_clear_error();  // The end of the text counts as one.
  return all;
}
inline Key ParseKey(const std::string& pem) {
  char no_password[] = "";  // Or OpenSSL would ask for one on the terminal.
  return Key(PEM_read_bio_PrivateKey(BioOver(pem).get(), nullptr, nullptr,
                                     no_password));
}

}  // namespace nashd

#endif  // AGENT_NET_X509_H_
