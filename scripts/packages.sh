# shellcheck shell=bash
# The Debian 12 packages that the project needs, and how they get installed.
# Sourced by the other scripts.

# shellcheck disable=SC2034
{
  # Those that serve a build for any processor, and those of the target's own.
  BUILD_TOOLS=(
    g++ cmake ninja-build ccache pkgconf protobuf-compiler protobuf-compiler-grpc
    grpc-proto libeigen3-dev libcli11-dev nlohmann-json3-dev libjs-dygraphs tzdata
  )
  BUILD_LIBRARIES=(
    libgrpc++-dev libprotobuf-dev libabsl-dev libspdlog-dev libyaml-cpp-dev
    libcereal-dev zlib1g-dev libcpp-httplib-dev libssl-dev prometheus-cpp-dev
    libzip-dev libpugixml-dev libcurl4-openssl-dev libre2-dev
  )
  BUILD_PACKAGES=("${BUILD_TOOLS[@]}" "${BUILD_LIBRARIES[@]}")
  RUNTIME_PACKAGES=(
    libgrpc++1.51 libspdlog1.10 libyaml-cpp0.7
    libcpp-httplib0.11 libprometheus-cpp-core1.0 libzip4 libpugixml1v5
    libcurl4 libre2-9 ca-certificates tzdata
  )
  TEST_PACKAGES=(
    libgtest-dev libgmock-dev python3-pytest python3-yaml procps mmdebstrap
    python3-grpcio python3-protobuf chromium chromium-driver python3-selenium
    mosquitto mosquitto-clients iproute2 iptables git openssl faketime lintian
    python3-numpy python3-scipy python3-cvxopt python3-venv python3-setuptools-whl python3-wheel-whl
  )
  SANITIZER_PACKAGES=(clang libclang-rt-14-dev libgtest-dev libgmock-dev)
  LINT_PACKAGES=(clang-format clang-tidy shellcheck flake8 mypy git)
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "This needs root, and there is no sudo: $*" >&2
    return 1
  fi
}

refresh_package_lists() {
  # An unrelated source that is down is no reason to give up.
  as_root apt-get update -qq >&2 || true
}

# Installs those of the named packages that are missing, and nothing else.
install_missing() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "Not a Debian system; assuming the equivalents of: $*" >&2
    return
  fi
  for package in "$@"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null |
      grep -qx installed || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing with apt-get: ${missing[*]}" >&2
  refresh_package_lists
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}
