# From the root of the repository: docker build -f apps/deno/Dockerfile -t wirebin:deno .
ARG BASE=node:20-bookworm
FROM ${BASE} AS build
WORKDIR /src
COPY . .
RUN npm run rootfs -- deno && mv apps/deno/dist/image/rootfs apps/deno/dist/image/volume /

FROM scratch
ARG VERSION=dev
LABEL org.opencontainers.image.title="wirebin" \
      org.opencontainers.image.description="An HTTP debug server, on Deno" \
      org.opencontainers.image.licenses="MIT" \
      org.opencontainers.image.version="${VERSION}"
COPY --from=build /rootfs /
COPY --from=build --chown=65532:65532 /volume /
USER 65532:65532
ENV WIREBIN_HOST=0.0.0.0 WIREBIN_WIRE_PORT=8001 DENO_NO_UPDATE_CHECK=1 DENO_DIR=/nonexistent
EXPOSE 8000 8001
HEALTHCHECK --interval=10s --timeout=5s CMD ["/deno", "run", "-qP", "--no-prompt", "--no-code-cache", "-c", "/deno.json", "/wirebin.mjs", "healthcheck"]
ENTRYPOINT ["/deno", "run", "-qP", "--no-prompt", "--no-code-cache", "-c", "/deno.json", "/wirebin.mjs"]
