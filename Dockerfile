# Mermaid.js is not in the repository. This stage does what `go generate` does.
FROM node:22-slim AS mermaid
WORKDIR /src
COPY package.json package-lock.json ./
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund
COPY internal/web/page internal/web/page
RUN node internal/web/page/install-mermaid.js

FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY cmd cmd
COPY exampledata exampledata
COPY internal internal
COPY --from=mermaid /src/internal/web/page/static/mermaid.min.js internal/web/page/static/
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o out/pets ./cmd/pets
# The last stage has no shell to make these with.
RUN mkdir -p out/writable/data out/writable/tmp && chmod 1777 out/writable/tmp

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/out/pets /usr/local/bin/
COPY --from=build --chown=65532:65532 /src/out/writable /
COPY --chown=65532:65532 exampledata/minecraft exampledata/ontology.ttl /example/
COPY --chown=65532:65532 exampledata/food /example/food/
COPY --chown=65532:65532 exampledata/grants /example/grants/
USER 65532:65532
ENV PATH=/usr/local/bin PETS_LISTEN=:80
EXPOSE 80
HEALTHCHECK --interval=5s --timeout=6s --start-period=1m CMD ["pets", "health"]
ENTRYPOINT ["pets"]
CMD ["serve"]
