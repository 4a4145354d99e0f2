ARG BASE=debian:trixie-slim

FROM ${BASE} AS build
WORKDIR /source
COPY .make/need .make/packages .make/
RUN .make/need build deb
COPY Makefile ./
COPY .make .make
COPY solver solver
COPY api api
COPY server server
RUN make deb

# The package depends on the libraries that the binary loads, by the names that they have in this base.
FROM ${BASE}
COPY --from=build /source/build/dtmm_*.deb /tmp/
RUN apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends /tmp/dtmm_*.deb \
    && apt-get clean && rm -rf /tmp/dtmm_*.deb /var/lib/apt/lists/* \
    && install -d -o 10001 -g 10001 /data

# Nothing is written to disk unless DTMM_STORE names a file, for which /data is the place to mount a volume.
USER 10001:10001
ENV DTMM_HOST=0.0.0.0 DTMM_PORT=8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["dtmm", "health"]
ENTRYPOINT ["dtmm"]
CMD ["serve"]
