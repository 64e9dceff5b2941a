# From the root of the repository: docker build -f apps/node/Dockerfile -t wirebin:node .
ARG BASE=node:20-bookworm
FROM ${BASE} AS build
WORKDIR /src
COPY . .
RUN npm run rootfs -- node && mv apps/node/dist/image/rootfs apps/node/dist/image/volume /

FROM scratch
ARG VERSION=dev
LABEL org.opencontainers.image.title="wirebin" \
      org.opencontainers.image.description="An HTTP debug server, on Node" \
      org.opencontainers.image.licenses="MIT" \
      org.opencontainers.image.version="${VERSION}"
COPY --from=build /rootfs /
COPY --from=build --chown=65532:65532 /volume /
USER 65532:65532
ENV WIREBIN_HOST=0.0.0.0 WIREBIN_WIRE_PORT=8001
EXPOSE 8000 8001
HEALTHCHECK --interval=10s --timeout=5s CMD ["/wirebin", "healthcheck"]
ENTRYPOINT ["/wirebin"]
