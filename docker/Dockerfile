# The nashd image. Build it from the project's root:
#   docker build -f docker/Dockerfile -t nashd .
ARG BASE=debian:12-slim
ARG BUILD_BASE=${BASE}

FROM ${BUILD_BASE} AS build
WORKDIR /src
COPY scripts/packages.sh scripts/
RUN bash -c 'source scripts/packages.sh && install_missing "${BUILD_PACKAGES[@]}"'
COPY . .
RUN scripts/build && strip build/bin/* && chmod -R a+rX build/bin python

FROM ${BASE}
# What the players' cost programs need, such as python3.
ARG EXTRA_PACKAGES=
COPY scripts/packages.sh /tmp/
RUN bash -c 'source /tmp/packages.sh && install_missing "${RUNTIME_PACKAGES[@]}" $EXTRA_PACKAGES' \
 && rm -rf /tmp/packages.sh /var/lib/apt/lists/* \
 && useradd --system --uid 710 --home-dir /var/lib/nashd --create-home nashd
COPY --from=build /src/build/bin/ /usr/local/bin/
COPY --from=build /src/python/nashd /usr/lib/python3/dist-packages/nashd
USER nashd
EXPOSE 7100
HEALTHCHECK --interval=5s --timeout=15s CMD ["nashctl", "status", "127.0.0.1:7100"]
CMD ["nashctl", "--help"]
